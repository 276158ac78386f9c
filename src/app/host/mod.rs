//! What the explorer runs in: a desktop or a browser. The two modules have the same items, so no other code has to ask which it is.

cfg_select! {
    target_family = "wasm" => {
        mod browser;
        pub use self::browser::*;
    }
    _ => {
        mod desktop;
        pub use self::desktop::*;
    }
}
