// The values of phase_o, from docs/cores.md.
`define RESET    2'd0
`define LOADING  2'd1
`define READY    2'd2
`define BURNING  2'd3
