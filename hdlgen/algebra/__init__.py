"""Finite fields and polynomials."""
