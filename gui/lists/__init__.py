"""The list of orders and the dispatch lists, on the screen and on paper."""

from gui.lists.dispatch import DispatchPanel
from gui.lists.orders import OrdersPanel
from gui.lists.panel import ListPanel
from gui.lists.printing import (
    print_dispatch_lists,
    save_dispatch_lists,
    save_orders_list,
)

__all__ = [
    "DispatchPanel",
    "ListPanel",
    "OrdersPanel",
    "print_dispatch_lists",
    "save_dispatch_lists",
    "save_orders_list",
]
