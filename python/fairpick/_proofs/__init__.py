"""Certificates for the claims that rest on search. The verifier poses the questions."""
