//! The cells of a matrix, in the layout and precision that the file gave them.

/// A matrix stored lane after lane, where a lane is a row or a column.
pub struct Storage {
    lanes: usize,
    lane_length: usize,
    lanes_are_rows: bool,
    cells: Vec<f64>,
}

impl Storage {
    pub fn rows(&self) -> usize {
        if self.lanes_are_rows {
            self.lanes
        } else {
            self.lane_length
        }
    }

    pub fn cols(&self) -> usize {
        if self.lanes_are_rows {
            self.lane_length
        } else {
            self.lanes
        }
    }

    pub fn is_sparse(&self) -> bool {
        false
    }

    pub fn for_each(&self, mut visit: impl FnMut(usize, usize, f64)) {
        for (at, &value) in self.cells.iter().enumerate() {
            visit(at / self.lane_length, at % self.lane_length, value);
        }
    }

    pub fn replace(&mut self, mut change: impl FnMut(usize, usize, f64) -> Option<f64>) {
        for (at, value) in self.cells.iter_mut().enumerate() {
            *value = change(at / self.lane_length, at % self.lane_length, *value).unwrap_or(*value);
        }
    }
}
