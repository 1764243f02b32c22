// Two clocks, with a tree, an inverted branch, a gate, a divider and a latch; and a module that is used twice.
module pair (a, b, y);
  input a, b;
  output y;
  wire n;
  NAND2_X1 first (.A(a), .B(b), .Y(n));
  INV_X1 second (.A(n), .Y(y));
endmodule

module clocks (clk_a, clk_b, rst_n, sel, free, in, out, late);
  input clk_a, clk_b, rst_n, sel, free;
  input [1:0] in;
  output [2:0] out;
  output late;
  wire root_ck, left_ck, right_ck, low_ck, gated_n, gated_ck, half_ck, toggle, one;
  wire q0, q1, q2, q3, q4, q5, q6, q7, both, again, mixed, picked, \odd[1] , held;

  BUF_X2 root (.A(clk_a), .Y(root_ck));
  BUF_X1 left (.A(root_ck), .Y(left_ck));
  BUF_X2 right (.A(root_ck), .Y(right_ck));
  INV_X1 flip (.A(left_ck), .Y(low_ck));
  NAND2_X1 clock_gate (.A(right_ck), .B(q4), .Y(gated_n));
  INV_X1 gate_out (.A(gated_n), .Y(gated_ck));
  DFF_X1 divider (.CK(left_ck), .D(toggle), .Q(half_ck));
  INV_X1 toggler (.A(half_ck), .Y(toggle));

  DFF_X1 r0 (.CK(left_ck), .D(in[0]), .Q(q0));
  DFFR r1 (.CK(right_ck), .D(in[1]), .RN(rst_n), .Q(q1));
  pair unit (.a(q0), .b(q1), .y(both));
  XOR2_X1 mix (.A(both), .B(q2), .Y(mixed));
  MUX2_X1 pick (.A(mixed), .B(q0), .S(sel), .Y(picked));
  DFF_X1 r2 (.CK(right_ck), .D(picked), .Q(q2));
  DFF_X1 r3 (.CK(clk_b), .D(mixed), .Q(q3));
  DFF_X1 r4 (.CK(low_ck), .D(both), .Q(q4));
  pair twin (.a(q3), .b(both), .y(again));
  DFF_X1 r5 (.CK(gated_ck), .D(again), .Q(q5));
  TIE tie (.Y(one));
  XOR2_X1 \tied.xor[0] (.A(q5), .B(one), .Y(\odd[1] ));
  DFF_X1 r6 (.CK(half_ck), .D(\odd[1] ), .Q(q6));
  LATCH latch (.G(low_ck), .D(in[0]), .Q(held));

  NOR2_X1 o0 (.A(q6), .B(again), .Y(out[0]));
  NAND2_X1 o1 (.A(q2), .B(free), .Y(out[1]));
  INV_X1 o3 (.A(held), .Y(late));
  assign out[2] = picked;
endmodule
