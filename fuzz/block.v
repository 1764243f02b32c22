module inner (a, y); input a; output y; INV_X1 i (.A(a), .Y(y)); endmodule
module top (ck, a, y);
  input ck; input [1:0] a; output y;
  BUF_X1 b (.A(ck), .Y(c));
  DFF_X1 r (.CK(c), .D(a[0]), .Q(q));
  NAND2_X1 g (.A(q), .B(a[1]), .Y(n));
  inner m (.a(n), .y(y));
  DFF_X1 s (.CK(q), .D(n), .Q());
endmodule
