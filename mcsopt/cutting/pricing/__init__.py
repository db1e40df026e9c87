"""The most valuable bar or sheet at given prices."""
