"""Weak reduction with addressed explicit substitutions (Benaissa, Lescanne and Rose, 1996)."""
