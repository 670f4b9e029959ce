//! Selection frequencies.

use amanpg::SparsePca;
use amanpg::select::Subsampling;

use super::{Design, noise, small};

/// The least frequency of a planted variable, and the greatest of any other.
fn margin(design: &Design, model: &SparsePca) -> (f64, f64) {
    let planted = design.plant(0);
    let fit = model.fit(&planted.data).unwrap();
    let stability = Subsampling::new().subsamples(30).run(model, &planted.data, &fit).unwrap();
    planted.margin(&fit.loadings, &stability.frequencies)
}

/// Equal groups change places from one subsample to the next, so this needs the matching.
#[test]
fn planted_variables_stand_clear() {
    let design = Design { sizes: 15..=15, correlations: 0.7..=0.7, ..small() };
    let model = SparsePca::new().components(3);
    for model in [model.clone().nonzeros(&[15]), model.sparsity(0.95)] {
        let (least, greatest) = margin(&design, &model);
        assert!(least > 0.8 && greatest < 0.5, "{least} and {greatest} for {model:?}");
    }
}

#[test]
fn nothing_is_stable_in_noise() {
    let greatest = margin(&noise(), &SparsePca::new().components(2).nonzeros(&[10])).1;
    assert!(greatest > 0.0 && greatest < 0.5, "{greatest}");
}

#[test]
fn frequencies_add_up_to_the_nonzeros() {
    let (data, model) = (small().plant(0).data, SparsePca::new().components(2).nonzeros(&[7]));
    let stability =
        Subsampling::new().subsamples(6).run(&model, &data, &model.fit(&data).unwrap()).unwrap();
    assert_eq!((stability.frequencies.shape(), stability.subsamples), ((300, 2), 6));
    for j in 0..2 {
        assert!((stability.frequencies.col(j).iter().sum::<f64>() - 7.0).abs() < 1e-12);
    }
}
