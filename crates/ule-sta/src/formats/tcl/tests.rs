use super::*;
use ule_core::error::{Error, Result};

#[derive(Default)]
struct Recorder {
    said: Vec<String>,
    skipped: Vec<String>,
}

impl Host for Recorder {
    fn call(
        &mut self,
        _: usize,
        name: &str,
        words: &[&str],
        _: &mut Budget,
    ) -> Option<Result<String>> {
        (name == "say")
            .then(|| self.said.extend(words.iter().map(|word| word.to_string())))
            .map(|()| Ok(String::new()))
    }

    fn skip(&mut self, line: usize, command: &str, cause: &Error) {
        self.skipped.push(format!("{line} {command}: {cause}"));
    }
}

fn recorded(script: &str) -> Result<Recorder> {
    let mut recorder = Recorder::default();
    run(script, &mut recorder).map(|()| recorder)
}

#[test]
fn scripts_say_what_they_say_in_tcl_8_6() {
    for (script, expected) in [
        (
            r"set a 5; say [expr $a / 2] [expr {-$a / 2}] [expr {-7 % 3}] [expr {$a / 2.}] [expr 1-0.0375] [expr {2 ** 3 ** 2}]",
            "2|-3|2|2.5|0.9625|512",
        ),
        (
            r#"say [expr {1e-3 * 2 > 0 && ![info exists x] ? max(1, 2.5) : $x}] [expr {"a" eq "a" || $x}] [expr {round(2.5) + int(-1.5)}]"#,
            "2.5|1|2",
        ),
        (r#"foreach {a b} {1 2 3} c {x y} { say "$a-$b-$c" }"#, "1-2-x|3--y"),
        (
            r"for {set i 0} {$i < 5} {incr i} { if {$i == 1} continue elseif {$i == 3} then break else { say d\[$i\] } }",
            "d[0]|d[2]",
        ),
        (
            r#"proc f {a {b 2} args} { global g; return "$a $b [llength $args] $g" }; set g 7; say [f 1] [f 1 3 4 5]"#,
            "1 2 0 7|1 3 2 7",
        ),
        (
            r#"set l [list a {b c} "" d\}]; lappend l e; say [llength $l] [lindex $l 1 0] [lindex $l end-1] [lrange $l 0 1]"#,
            "5|b|d}|a {b c}",
        ),
        (
            r"set l {a b c}; set i [lsearch $l b]; say [lreplace $l $i $i] [lsearch -all -inline -not -exact $l a] {*}[linsert $l end z]",
            "a c|b c|a|b|c|z",
        ),
        (
            r"set ::env(P) 10; set k P; array set t {x 1 y 2}; say $::env($k) ${k}x $t(y) [lsort [array names t]] [info exists ::env(Q)]",
            "10|Px|2|x y|0",
        ),
        (
            r#"say [format "r%02d_%.2f%%" 3 1.5] [string map {a bb} banana] [string range hello 1 end-1] [string match d*\\\[?\\\] {data[3]}]"#,
            "r03_1.50%|bbbnbbnbb|ell|1",
        ),
        (
            r"switch -glob abc { x - a* { say one } default { say two } }; say [catch {error no}] [join [split a,b ,] +] [concat {a b} c]",
            "one|1|a+b|a b c",
        ),
    ] {
        assert_eq!(recorded(script).unwrap().said.join("|"), expected, "{script}");
    }
}

#[test]
fn a_command_that_fails_is_listed_with_its_line_and_the_rest_is_run() {
    let script = "# one \\\r\n two\r\nif 1 {\r\n  say [exec ls]\r\n  say a[3] \\\r\n b\r\n}\r\nsay $::env(X)\r\nsay c";
    let Recorder { said, skipped } = recorded(script).unwrap();
    assert_eq!(said, ["a[3]", "b", "c"]);
    assert!(
        skipped[0].starts_with("4 say: exec is not run")
            && skipped[1].starts_with("8 say: the variable")
    );
    assert_eq!(skipped.len(), 2);
}

#[test]
fn a_script_that_cannot_be_read_or_never_ends_is_refused() {
    for (script, cause) in [
        ("say a\nsay {b", "line 2: this brace is never closed"),
        ("say [list \"a]", "this quote is never closed"),
        ("\nwhile 1 {}", "line 2: the script is past the limit"),
        ("set a x; while 1 {catch {append a $a}}", "past the limit"),
        ("proc f {} {f}; f", "nested past the limit"),
        (&"[".repeat(100_000), "nested past the limit"),
    ] {
        assert!(recorded(script).err().unwrap().to_string().contains(cause), "{cause}");
    }
}
