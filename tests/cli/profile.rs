//! `profile` is the same fit, with its costs.

use crate::support::*;

#[test]
fn the_profile_accounts_for_the_flops_of_the_same_fit() {
    let scratch = Scratch::new();
    let options = "data.csv -p 2 --lambda 0.5 --no-reduced-precision";
    let (fit, profile) =
        (scratch.json(&format!("fit {options}")), scratch.json(&format!("profile {options}")));
    assert_eq!((&profile["objective"], &profile["flops"]), (&fit["objective"], &fit["flops"]));

    let table = scratch.run(&format!("profile {options}")).stdout;
    let mut flops = 0.0;
    for operation in profile["operations"].as_array().unwrap() {
        let name = operation["name"].as_str().unwrap();
        assert_eq!(operation["flops"], fit["flops"][name]);
        assert!(table.contains(name), "{name}");
        flops += number(&operation["flops"]);
    }
    let total = &profile["total"];
    assert_eq!(number(&total["flops"]), flops);
    let implied = 1e9 * number(&total["gflops_per_second"]) * number(&total["seconds"]);
    assert_close(&[implied / flops], &[1.0], 1e-12);
    assert_keys(total, "name calls bytes gigabytes_per_second");
    assert_keys(&profile["limits"], "gigabytes_per_second array_bytes");
    assert!(number(&profile["limits"]["gflops_per_second"]) > 0.0);
}
