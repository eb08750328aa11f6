// The steps of a story that scripted_host plays: 12 bits each, the first on the left.
`define START          12'h1_02
`define STOP           12'h1_01
`define SEND(data)     4'h2, 8'h``data
`define READ_AND_NACK  `SEND(ff)
// Sets the pins that are named, clears the others, and waits until no timer runs.
`define PINS(pins)     4'h3, 8'h00 | (pins)

`define DVDD      8'h01
`define AVDD      8'h02
`define POWER     8'h03
`define CE        8'h04
`define CTL_HIGH  8'h08
`define CTL_VPP   8'h18
