//! A recording that is laid over the charts, with a cache of its bins.

use std::cell::{Ref, RefCell};

use crate::ride::{AxisWindow, ChartBins, MeasuredOverlay};

pub struct BinnedOverlay {
    overlay: MeasuredOverlay,
    /// One set of bins for each width of chart, all of the same window.
    bin_cache: RefCell<Vec<ChartBins>>,
}

impl BinnedOverlay {
    pub fn new(overlay: MeasuredOverlay) -> Self {
        Self { overlay, bin_cache: RefCell::default() }
    }

    /// The recording within `window`, in `bins` columns.
    pub fn bins(&self, window: AxisWindow, bins: usize) -> Ref<'_, ChartBins> {
        let mut kept = self.bin_cache.borrow_mut();
        kept.retain(|binned| binned.window == window);
        let index = kept.iter().position(|binned| binned.bins.len() == bins).unwrap_or_else(|| {
            kept.push(ChartBins::from_overlay(&self.overlay, window, bins));
            kept.len() - 1
        });
        drop(kept);
        Ref::map(self.bin_cache.borrow(), |kept| &kept[index])
    }
}
