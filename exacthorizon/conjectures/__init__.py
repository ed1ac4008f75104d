"""Test a conjecture of your own on problems in which ties are common."""
