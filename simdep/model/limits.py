"""How large a model may be. Past these, it is refused before it costs much time or memory."""

FILE_BYTES = 32 * 2**20
FILE_NESTING = 64
FILE_VALUES = 3_000_000
XML_ELEMENTS = 1_500_000
INCLUDED_FILES = 10_000
COMMON_CAUSE_EVENTS = 5_000  # of one Open-PSA group
ALIASED_VALUES = 2_000_000

TABLE_ROWS = 500_000
TABLE_COLUMNS = 500
TABLE_CELLS = 5_000_000
UNPACKED_BYTES = 128 * 2**20  # of a workbook
PACKING_RATIO = 100  # for a workbook that unpacks to more than 4 MiB

NAME_LENGTH = 200
EXPRESSION_LENGTH = 1_000
NET_EXPRESSION_LENGTH = 20_000
EXPRESSION_NESTING = 32
EXPONENT = 100  # a number other than 0 lies between 1e-100 and 1e100
WHOLE_NUMBER = 1_000_000

UNITS = 500_000
NODES = 2_000_000
MEMBERS = 5_000_000
NET_ELEMENTS = 500_000  # the places and transitions of all copies of a net
COUNTED_NESTING = 32
DISTRIBUTION_NESTING = 20
PHASES = 1_000
MIXTURE_PARTS = 4_096
PROFILE_VALUES = 500_000
BUFFERS = 200
TRACKED_PARTS = 10_000  # in a stock whose parts are repaired, or come from another
