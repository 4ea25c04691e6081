"""`solve`: choosing searches, running them on threads, and keeping the best checked plan."""
