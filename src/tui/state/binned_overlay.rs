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

    /// The recording within `window`, in `bin_count` columns.
    pub fn bins(&self, window: AxisWindow, bin_count: usize) -> Ref<'_, ChartBins> {
        let mut cache = self.bin_cache.borrow_mut();
        cache.retain(|binned| binned.window == window);
        let index =
            cache.iter().position(|binned| binned.bins.len() == bin_count).unwrap_or_else(|| {
                cache.push(ChartBins::from_overlay(&self.overlay, window, bin_count));
                cache.len() - 1
            });
        drop(cache);
        Ref::map(self.bin_cache.borrow(), |cache| &cache[index])
    }
}
