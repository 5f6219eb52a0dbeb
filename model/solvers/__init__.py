"""SCIP and HiGHS behind one interface. Both solve a Pyomo model, as a `Program`."""
