//! Escape sequences and letters that real terminals send. None may be mistaken for a command.

use crate::pty::Terminal;

#[test]
fn the_command_line_is_edited_by_word() {
    let mut terminal = Terminal::inspector(&["camelback"]);
    for (tick, word_left) in
        [(11, "\x1bb"), (12, "\x1b[1;3D"), (13, "\x1b\x1b[D"), (14, "\x1b[1;5D")]
    {
        terminal.send(&format!(":{tick}{word_left}goto \r"));
        terminal.wait_for(&format!("tick {tick}/"));
    }
    terminal.send(":goto quit\x1b\x7f15\r");
    terminal.wait_for("tick 15/");
    terminal.send(":goto quit 16\x01\x1bf\x1bd\r");
    terminal.wait_for("tick 16/");
    terminal.send(":goto /a/q.csv\x1717\r");
    terminal.wait_for("tick 17/");
    // Esc and `:` that arrive together begin a new line.
    terminal.send(":half\x1b:goto 18\r");
    terminal.wait_for("tick 18/");
}

#[test]
fn unknown_keys_and_stray_replies_do_nothing() {
    let mut terminal = Terminal::inspector(&["camelback", "--at", "100"]);
    let strays = [
        "\x1b[[A",
        "\x1bOw",
        "\x1b[c",
        "\x1bOd",
        "\x1bq",
        "\x1b]11;rgb:0000/0000/0000\x07",
        "\x1bP1$r0 q\x1b\\",
        "\x1b[>0;95;0c",
    ];
    for stray in strays {
        terminal.send(&format!("{stray}l"));
    }
    terminal.send("q");
    assert!(terminal.wait_for_exit().success());
    assert_eq!(terminal.screen().trim(), "heartline camelback --at 108");
}

#[test]
fn ctrl_c_quits_in_any_encoding_and_within_a_paste_that_never_ends() {
    for keys in ["\x1b[99;5u", "\x1b[27;5;99~", "\x1b[200~and so on\x03"] {
        let mut terminal = Terminal::inspector(&["camelback"]);
        terminal.send(keys);
        assert!(terminal.wait_for_exit().success() && terminal.is_restored(), "{keys:?}");
    }
}

#[test]
fn a_letter_of_another_alphabet_gets_a_hint_and_can_still_be_typed() {
    let mut terminal = Terminal::inspector(&["camelback"]);
    terminal.send("й");
    terminal.wait_for("switch the keyboard to a Latin layout");
    terminal.send(":open горка");
    terminal.wait_for(":open горка");
}
