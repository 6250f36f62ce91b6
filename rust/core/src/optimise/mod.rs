//! Allocations that maximise a welfare.
