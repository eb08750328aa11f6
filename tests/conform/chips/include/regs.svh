// The MAX9674's register map. To be included inside a module.

// Addresses on the bus. The gamma registers start at 0.
localparam logic [5:0] ADDR_GMA16   = 6'h0F;
localparam logic [5:0] ADDR_VCOM    = 6'h12;
localparam logic [5:0] ADDR_VCOMMIN = 6'h18;
localparam logic [5:0] ADDR_VCOMMAX = 6'h19;
localparam logic [5:0] ADDR_LAST    = 6'h1E;
localparam logic [5:0] ADDR_PARKED  = 6'h3F;

// Places in a bank, which packs the ten-bit words without the map's gaps.
localparam int VCOM = 16, VCOMMIN = 17, VCOMMAX = 18, WORDS = 19;

// The top two bits of the pointer byte, and those of a data word.
localparam logic [1:0] M_RECALL_ONE = 2'b01, M_RECALL_ALL = 2'b10;
localparam logic [1:0] W_BURN = 2'b01, W_UPDATE = 2'b10;

// The datasheet's table and its prose disagree about the factory window. We follow the table.
localparam logic [10*WORDS-1:0] FACTORY = {
    10'h21A, 10'h10D, 10'h193,           // VCOMMAX, VCOMMIN, VCOM
    10'h03C, 10'h078, 10'h0B4, 10'h0F0,  // GMA16 to GMA13
    10'h12C, 10'h169, 10'h1A5, 10'h1E1,
    10'h21D, 10'h259, 10'h295, 10'h2D2,
    10'h30E, 10'h34A, 10'h386, 10'h3C2   // GMA4 to GMA1
};
