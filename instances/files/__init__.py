"""Readers and writers."""

from instances.files.export_source import ExportSource, moved_settings
from instances.files.incomplete import incomplete_plant_faults
from instances.files.order_export import (
    OrderExport,
    ReportedStep,
    export_in_layouts,
    read_order_export,
)
from instances.files.overwriting import (
    check_distinct,
    check_spares,
    is_same_file,
    set_aside,
    stray_tables,
)
from instances.files.plants import (
    build_imported,
    import_plant,
    means_folder,
    plant_name,
    unused_input_notes,
    write_table,
)
from instances.files.project import (
    ADVISED,
    CONTROL,
    PROJECT_SUFFIX,
    Project,
    Scenario,
    base_plan_name,
    is_project,
    pick_scenario,
    read_project,
    rival_name,
    write_project,
)
from instances.files.schedules import dates_differ, import_schedule, is_schedule
from instances.files.update import update_orders, without_orders

__all__ = [
    "ADVISED",
    "CONTROL",
    "PROJECT_SUFFIX",
    "ExportSource",
    "OrderExport",
    "Project",
    "ReportedStep",
    "Scenario",
    "base_plan_name",
    "build_imported",
    "check_distinct",
    "check_spares",
    "dates_differ",
    "export_in_layouts",
    "import_plant",
    "import_schedule",
    "incomplete_plant_faults",
    "is_project",
    "is_same_file",
    "is_schedule",
    "means_folder",
    "moved_settings",
    "pick_scenario",
    "plant_name",
    "read_order_export",
    "read_project",
    "rival_name",
    "set_aside",
    "stray_tables",
    "unused_input_notes",
    "update_orders",
    "without_orders",
    "write_project",
    "write_table",
]
