"""From a backend's floating-point answers to exact, certified solutions."""
