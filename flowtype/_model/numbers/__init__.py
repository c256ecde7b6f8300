"""Numbers have one home: as the user gives them, as kernels take them, and as text."""
