set_units -time ps -capacitance fF
proc half {t} { return [expr {$t / 2.0}] }
set t(a) 300
create_clock -name k -period $t(a) -waveform [list 0 [half $t(a)]] [get_ports ck]
create_generated_clock -name d -source ck -edges {1 3 5} -edge_shift {0 1 0} [get_pins r/Q]
set_propagated_clock [all_clocks]; set_clock_latency -source -late 5 k
set_clock_uncertainty -from k -to d -setup 4; set_clock_groups -asynchronous -group k -allow_paths
foreach p [lrange [all_inputs -no_clocks] 0 end] { if {[string match a* [get_name $p]]} { set_input_delay -clock k 20 $p } }
for {set i 0} {$i < 1} {incr i} { set_driving_cell -lib_cell INV_X1 [format "a\[%d\]" $i] }
set_output_delay -clock k -max 90 y; set_load 50 [all_outputs]
set_multicycle_path 2 -from [get_cells -hier -filter "ref_name =~ DFF*"] -through [get_pins m/y]
set_false_path -hold -to [all_registers -data_pins]; set_max_delay 80 -through [get_nets n]
set_timing_derate -late 1.1; set_max_transition 200 [current_design]; set_disable_timing g/B
