//! Any bytes give a model, or an error of one short, plain line.

#![no_main]

use lacuna_flatzinc::read_with_origins;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if let Err(error) = read_with_origins(bytes) {
        assert!(!error.cause.contains(char::is_control), "{error:?}");
        assert!(error.cause.chars().count() < 400, "{error:?}");
    }
});
