/* ours */ `timescale 1ns/1ps
(* top *) module top (input ck, input [1:0] a, output [2:0] y, output same);
  wire \q[0] , \n.1 ; wire [1:0] q;
  dff_1 \r[0]  (.CK(ck), .D(\n.1 ), .Y(\q[0] ), .VDD(power));
  nand_1 g1 (.A(\q[0] ), .B(\q[0] ), .Y(q[0])), g2 (.A(q[0]), .B(1'b1), .Y(\n.1 ));
  xor_1 g3 (.A(a[1]), .B(\n.1 ), .Y(q[1])); // last
  tap t1 (); unknown_fill t2 (.VPWR(power));
  assign y = {q, 1'h0}, same = a[0];
endmodule
