create_clock -name clk -period 150 
set_input_delay 0 -clock clk [get_ports a*]
set_output_delay 0 -clock clk [all_outputs]
set_input_delay 60 -clock clk a
set_input_transition 400 a2
set_load 18 y
