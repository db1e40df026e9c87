"""What users hand in: its types, and its way onto the grid."""
