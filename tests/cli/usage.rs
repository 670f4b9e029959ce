//! Exit statuses, and output that nobody reads.

use crate::support::*;

#[test]
fn wrong_usage_is_status_2_and_names_the_option() {
    let scratch = Scratch::new();
    for (options, cause) in [
        ("--lambda 1 --nonzeros 3", "--nonzeros"),
        ("--lambda 1 --sparsity 0.5", "--sparsity"),
        ("-p 3 --lambda 1,2", "--lambda"),
        ("-p 3 --nonzeros 1,2", "--nonzeros"),
        ("--method newton", "--method"),
        ("--lambda much", "--lambda"),
        ("--starts 0", "--starts"),
        ("--checkpoint 5", "--out"),
        ("--checkpoint -1 --out result", "positive"),
        ("-p many", "auto"),
        ("--threads 0", "--threads"),
        ("--lambda 1 --lambda 2", "--lambda"),
        ("--nonzeros 1 --nonzeros 2", "--nonzeros"),
        ("--missing-values --json", "--missing-values"),
    ] {
        scratch.fails(2, &format!("fit data.csv {options}"), cause);
    }
}

#[test]
fn bad_input_is_status_1_and_writes_nothing() {
    let scratch = Scratch::new();
    for (arguments, cause) in [
        ("absent.csv", "absent.csv"),
        ("data.csv -p 0", "components"),
        ("data.csv -p 13", "13"),
        ("data.csv --lambda -1", "--lambda"),
        ("data.csv --lambda nan", "lambda"),
        ("data.csv --sparsity 1.5", "--sparsity"),
        ("data.csv --tol -1e-3", "--tol"),
    ] {
        scratch.fails(1, &format!("fit {arguments} --out new/result"), cause);
    }
    assert_eq!(scratch.contents(".").len(), 1);
}

#[test]
fn stopping_early_is_status_3_with_a_result() {
    let scratch = Scratch::new();
    scratch.fails(3, "fit data.csv --lambda 0.5 --max-iter 2 --out result", "--max-iter");
    assert!(scratch.text("result/summary.json").contains("\"max-iterations\""));
}

#[test]
fn closed_pipes_do_not_stop_a_fit() {
    let scratch = Scratch::new();
    for format in ["", "--json"] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let mut command =
            scratch.command(&format!("fit data.csv --lambda 0.5 --out result{format} {format}"));
        expect(0, command.stdout(writer.try_clone().unwrap()).stderr(writer));
        assert_eq!(scratch.contents(&format!("result{format}")).len(), 6);
    }
}
