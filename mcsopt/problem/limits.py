"""The largest input that mcsopt accepts. Sizes count in units of their last decimal place."""

MAX_ITEMS = 20_000_000
MAX_CLUSTERS = 1_000_000
MAX_RESOURCES = 16
MAX_DEPENDENCIES = 20_000_000
MAX_ALLOWED_CELLS = 50_000_000  # Different sets of allowed clusters, times clusters.
MAX_GROUPS = 1_000
MAX_STOCK_TYPES = 10_000
MAX_STAGES = 100
MAX_DECIMALS = 9
MAX_SIZE = 10**15
# Leaves int64 a factor of 90 for rounding and stacking. Areas can still exceed int64.
MAX_COLUMN_TOTAL = 10**17

MAX_INPUT_BYTES = 2**30  # After decompression.
MAX_RESULT_BYTES = 2**33
MAX_RESULT_DEPTH = 32  # Of the nesting in a trace or a certificate.
# A compressed result may unpack to the larger of these: so many bytes, or times its own size.
MAX_UNPACKED_BYTES, MAX_UNPACKED_RATIO = 2**27, 100
MAX_BATCH_RUNS = 100_000
