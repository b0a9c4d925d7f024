//! Axes. An axis is all the values that one fact can have, cut into the regions that the rule
//! distinguishes.
//!
//! The tests `< 18` and `[18..65)` make five regions: below 18, 18, between 18 and 65, 65, and
//! above. Each test is then a set of regions. A fact needs to be located only once for all its
//! tests, and analysis has finitely many cases.
//!
//! # How regions are numbered
//!
//! Each kind of value has a scale. The scales follow one another in the order of `Kind`, and after
//! them comes one region, `other`, for all values that are on no scale.
//!
//! ```text
//! region    0     1   2         3   4     5        6
//! values    < 18  18  (18..65)  65  > 65  "child"  other
//!           '------- ordered scale ----'  text
//! ```
//!
//! The numbers rise with the values, so any comparison or interval is one range of them. That lets
//! evaluation find a fact by binary search, and analysis subtract tests as sets of integers.
//!
//! On an ordered scale, point `n` is region `2n + 1`, and the even regions are the stretches
//! between. `Scale::locate`, `voids` and `items` all rely on that parity: change one alone, and `<`
//! silently becomes `<=`. A scale that is only tested for equality has no stretches, or analysis
//! would list a gap between each two values where one gap, `other`, says it all.
//!
//! A test's set may hold regions that no fact can be in, and even numbers past the last region,
//! since `!=` and `not` take the complement over all of `u32`. Intersect it with `possible` before
//! asking whether it is empty, or analysis will report a gap between one day and the next.

use std::ops::Bound::{Excluded, Included, Unbounded};
use std::ops::Range;

use pipetab_core::plumbing::number::is_digits;
use pipetab_core::plumbing::{boolean, did_you_mean_value, quote};
use pipetab_feel::plumbing::{Item, Kind, Literal, Operator, Test};

use super::regions::Regions;

#[derive(Debug, Clone)]
pub(crate) struct Axis {
    pub(crate) key: String,
    /// The positions of the conditions that test it.
    pub(crate) conditions: Vec<usize>,
    scales: Vec<Scale>,
    /// The last region, which holds all values that are on no scale.
    other: u32,
    /// Whether the fact may be any text, and not only a kind of value that the rule compares.
    pub(crate) takes_any_text: bool,
    is_lenient: bool,
    declared: Option<Test>,
    /// The regions that a fact can be in.
    pub(crate) possible: Regions,
    /// A value that has no order, but that the rule uses with an operator such as `<`.
    unordered: Option<String>,
}

/// The values of one kind that the rule names, in ascending order.
#[derive(Debug, Clone)]
struct Scale {
    kind: Kind,
    points: Vec<Literal<'static>>,
    first: u32,
    /// Whether there is also a region before, between and after the points.
    is_ordered: bool,
}

impl Scale {
    fn regions(&self) -> Range<u32> {
        let points = self.points.len() as u32;
        let stretches = if self.is_ordered { points + 1 } else { 0 };
        self.first..self.first + points + stretches
    }

    #[inline]
    fn locate(&self, value: &Literal<'_>) -> Option<u32> {
        let found = self.points.binary_search(value);
        let offset = match (found, self.is_ordered) {
            (Ok(at), true) => 2 * at + 1,
            (Err(at), true) => 2 * at,
            (found, false) => found.ok()?,
        };
        Some(self.first + offset as u32)
    }

    /// The regions that hold nothing: between one day and the next, and before midnight.
    fn voids(&self) -> impl Iterator<Item = Range<u32>> {
        let is_void = |&at: &usize| match (self.kind, at) {
            _ if !self.is_ordered => false,
            (Kind::Date, 1..) => self.points[at].is_day_after(&self.points[at - 1]),
            (Kind::Time, 0) => Literal::temporal("00:00").as_ref() == self.points.first(),
            _ => false,
        };
        let voids = (0..self.points.len()).filter(is_void);
        let voids = voids.map(|at| self.first + 2 * at as u32);
        voids.map(|region| region..region + 1)
    }

    /// The test that matches a range of regions. The scale must be ordered.
    fn items(&self, regions: Range<u32>) -> Vec<Item> {
        let (start, last) = (regions.start - self.first, regions.end - 1 - self.first);
        let point = |at: u32| self.points.get(at as usize).cloned();
        let low = start.checked_sub(1).and_then(|before| point(before / 2));
        let (has_low, has_high) = (start % 2 == 1, last % 2 == 1);
        let either = |included, with, without| if included { with } else { without };
        vec![match (low, point(last / 2)) {
            (Some(only), _) if start == last && has_low => Item::Compare(Operator::Eq, only),
            (Some(low), Some(high)) => Item::Interval([(low, has_low), (high, has_high)]),
            (Some(low), None) => Item::Compare(either(has_low, Operator::Ge, Operator::Gt), low),
            (None, Some(high)) => Item::Compare(either(has_high, Operator::Le, Operator::Lt), high),
            (None, None) => {
                let halves = [Operator::Lt, Operator::Ge];
                return halves
                    .map(|operator| Item::Compare(operator, self.points[0].clone()))
                    .into();
            }
        }]
    }
}

impl Axis {
    /// With `is_lenient`, a fact may be any text, even if the `tests` compare only other kinds.
    pub(super) fn new(
        key: &str,
        tests: &[&Test],
        declared: Option<&Test>,
        is_lenient: bool,
    ) -> Self {
        let all_tests = tests.iter().copied().chain(declared);
        let items = all_tests.flat_map(|test| &test.items);
        let mut points = Vec::from_iter(items.clone().flat_map(Item::values).cloned());
        if points.iter().any(|point| point.kind == Kind::Boolean) {
            points.extend([false, true].map(Literal::boolean));
        }
        points.sort();
        points.dedup();
        let ordering = items.filter(|item| item.orders());
        let bounds = || ordering.clone().map(|item| item.values()[0]);
        let (mut scales, mut other) = (Vec::new(), 0);
        for points in points.chunk_by(|one, next| one.kind == next.kind) {
            let kind = points[0].kind;
            let scale = Scale {
                kind,
                points: points.to_vec(),
                first: other,
                is_ordered: kind.has_order() && bounds().any(|bound| bound.kind == kind),
            };
            other = scale.regions().end;
            scales.push(scale);
        }
        let has_order = bounds().next().is_some();
        let takes_any_text =
            !has_order && (is_lenient || points.last().is_none_or(|last| last.kind == Kind::Text));
        let is_boolean =
            !points.is_empty() && points.iter().all(|point| point.kind == Kind::Boolean);
        let all = Regions::of(0..other + u32::from(!has_order && !is_boolean));
        let unordered = bounds().find(|bound| !bound.kind.has_order());
        let mut axis = Self {
            key: key.to_owned(),
            conditions: Vec::new(),
            possible: all.without(&scales.iter().flat_map(Scale::voids).collect()),
            scales,
            other,
            takes_any_text,
            is_lenient,
            declared: declared.cloned(),
            unordered: unordered.map(|bound| bound.text.to_string()),
        };
        if let Some(declared) = declared {
            axis.possible = axis.possible.intersection(&axis.regions(declared));
        }
        axis
    }

    pub(crate) fn is_declared(&self) -> bool {
        self.declared.is_some()
    }

    /// Whether the rule names no value for the fact.
    pub(crate) fn is_idle(&self) -> bool {
        self.scales.is_empty()
    }

    /// The values that the rule names.
    pub(crate) fn points(&self) -> impl Iterator<Item = &Literal<'static>> {
        self.scales.iter().flat_map(|scale| &scale.points)
    }

    /// The kinds of value that the rule tests with `<`, `>` or an interval.
    pub(super) fn ordered_kinds(&self) -> impl Iterator<Item = Kind> {
        let ordered = self.scales.iter().filter(|scale| scale.is_ordered);
        ordered.map(|scale| scale.kind)
    }

    /// Whether `region` is on an ordered scale.
    pub(crate) fn is_ordered_at(&self, region: u32) -> bool {
        let holds = |scale: &Scale| scale.is_ordered && scale.regions().contains(&region);
        self.scales.iter().any(holds)
    }

    fn scale(&self, kind: Kind) -> Option<&Scale> {
        self.scales.iter().find(|scale| scale.kind == kind)
    }

    /// The regions in which `test` holds. It must be one of the tests that the axis was made from.
    pub(crate) fn regions(&self, test: &Test) -> Regions {
        let range = |item: &Item| {
            let scale = self.scale(item.values()[0].kind)?;
            let [low, high] = item.bounds();
            let start = match low {
                Included(value) => scale.locate(value)?,
                Excluded(value) => scale.locate(value)? + 1,
                Unbounded => scale.first,
            };
            let end = match high {
                Included(value) => scale.locate(value)? + 1,
                Excluded(value) => scale.locate(value)?,
                Unbounded => scale.regions().end,
            };
            Some(start..end)
        };
        let ranges = |item: &Item| match (range(item).unwrap_or_default(), item) {
            (range, Item::Compare(Operator::Ne, _)) => [0..range.start, range.end..u32::MAX],
            (range, _) => [range, 0..0],
        };
        let regions: Regions = test.items.iter().flat_map(ranges).collect();
        if test.negated {
            regions.complement()
        } else {
            regions
        }
    }

    /// Whether the rule compares the fact with this very text.
    pub(crate) fn names(&self, text: &str) -> bool {
        self.named(text).is_some()
    }

    fn named(&self, text: &str) -> Option<u32> {
        self.scale(Kind::Text)?.locate(&Literal::text(text))
    }

    /// The region of a fact, or advice on what to give instead. `is_typed` means that the fact is a
    /// JSON number or boolean. Such a fact is treated as text only if it fits no other kind that
    /// the rule compares.
    pub(crate) fn locate(&self, text: &str, is_typed: bool) -> Result<u32, String> {
        let named = || self.named(text);
        let region = if is_typed {
            self.measured(text).or_else(named)
        } else {
            named().or_else(|| self.measured(text))
        };
        let region = match region {
            Some(_) => region,
            None if !self.takes_any_text => self.unusual(text),
            // If the rule tests for `yes`, reading `true` as some other text would be a silent
            // mistake.
            None if is_typed && !self.is_lenient && matches!(text, "true" | "false") => None,
            None => Some(self.other),
        };
        match region {
            Some(region) if self.unordered.is_none() && self.admits(region) => Ok(region),
            _ => Err(self.advice(text)),
        }
    }

    fn admits(&self, region: u32) -> bool {
        self.declared.is_none() || self.possible.contains(region)
    }

    /// The region of a value that is not text.
    fn measured(&self, text: &str) -> Option<u32> {
        if self.scales.first()?.kind.has_order()
            && let Some(value) = Literal::ordered(text)
            && let Some(scale) = self.scale(value.kind)
        {
            return scale.locate(&value).or_else(|| self.elsewhere());
        }
        let scale = self.scale(Kind::Boolean)?;
        Some(scale.first + u32::from(boolean_of(text)?))
    }

    fn elsewhere(&self) -> Option<u32> {
        self.possible.contains(self.other).then_some(self.other)
    }

    /// The region of a value with padding, or of a code such as `01730`, which equals no number.
    fn unusual(&self, text: &str) -> Option<u32> {
        let is_code = is_digits(text) && self.scale(Kind::Number).is_some();
        let code = || self.elsewhere().filter(|_| is_code);
        self.measured(text.trim()).or_else(code)
    }

    fn advice(&self, given: &str) -> String {
        if let Some(value) = &self.unordered {
            let value = quote(value);
            return format!(
                "only numbers, dates and times have an order, and the rule's {value} is none of them"
            );
        }
        if let Some(declared) = &self.declared {
            let values = format!("its declared values are {}", quote(&declared.to_string()));
            return match did_you_mean_value(given, declared.listed().map(|value| &*value.text)) {
                Some(guess) => format!("{values}; {guess}"),
                None => values,
            };
        }
        let mut wanted = Vec::new();
        for scale in &self.scales {
            let example = quote(&scale.points[0].text);
            wanted.push(match scale.kind {
                Kind::Boolean => "true or false".to_owned(),
                Kind::Text => format!("text that the rule names, such as {example}"),
                kind => format!("{}, written like {example}", kind.noun()),
            });
        }
        format!("give {}", wanted.join("; or "))
    }

    /// A short test that matches `regions`, which must be some but not all of the possible regions.
    pub(crate) fn describe(&self, regions: &Regions) -> Test {
        if regions.contains(self.other) {
            return self.describe(&self.possible.without(regions)).negation();
        }
        // A range may run across regions that no fact can be in.
        let spans = self.possible.without(regions).complement();
        let mut items = Vec::new();
        for scale in &self.scales {
            let own = Regions::of(scale.regions()).intersection(regions);
            if !scale.is_ordered {
                let point = |region| scale.points[(region - scale.first) as usize].clone();
                items.extend(own.iter().map(|at| Item::Compare(Operator::Eq, point(at))));
                continue;
            }
            let joined = |one: &Range<u32>, next: &Range<u32>| {
                spans.around(one.start) == spans.around(next.start)
            };
            for run in own.ranges().chunk_by(joined) {
                items.extend(scale.items(run[0].start..run[run.len() - 1].end));
            }
        }
        Test::any_of(items)
    }
}

/// A boolean as people and spreadsheets write it, such as `TRUE`, `no`, `Y` or `1`.
pub(crate) fn boolean_of(text: &str) -> Option<bool> {
    match text.trim() {
        "T" | "t" | "Y" | "y" => Some(true),
        "F" | "f" | "N" | "n" => Some(false),
        word => boolean::respell(word),
    }
}
