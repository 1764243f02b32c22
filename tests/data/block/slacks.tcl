# For OpenSTA: prints each endpoint's worst slack in ps, for set-up (max) and for hold (min).
foreach side {max min} {
  set worst {}
  foreach end [find_timing_paths -path_delay $side -group_count 1000000] {
    dict lappend worst [get_full_name [[$end vertex] pin]] [expr {1e12 * [$end slack]}]
  }
  dict for {pin slacks} $worst {
    set least [tcl::mathfunc::min {*}$slacks]
    if {abs($least) < 1e9} { puts "SLACK $side $pin $least" }
  }
}
