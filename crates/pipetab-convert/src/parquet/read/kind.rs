//! What the values of a leaf column mean.

use parquet::basic::{
    ConvertedType as Converted, LogicalType as Logical, TimeUnit, Type as Physical,
};
use parquet::schema::types::ColumnDescriptor;
use pipetab_core::Type;

use super::fault::Fault;
use crate::input::zone::Zone;

/// The most digits of a decimal, which keep it within the range of a double.
pub(super) const DECIMAL_DIGITS: i32 = 300;

/// How many digits of a second a unit has: 0, 3, 6 or 9.
pub(super) type Digits = u32;

#[derive(Debug, Clone)]
pub(super) enum Kind {
    Boolean,
    Signed,
    Unsigned,
    Float,
    Decimal {
        scale: usize,
        fits_integer: bool,
    },
    Date,
    Timestamp(Digits, Clock),
    Time {
        digits: Digits,
        utc: bool,
    },
    Duration(Digits),
    Interval,
    Uuid,
    Json,
    /// Also binary data, which is often text that its writer did not mark.
    Text,
}

/// Where a timestamp was read off the clock.
#[derive(Debug, Clone)]
pub(super) enum Clock {
    Utc,
    Assumed(Zone),
    Unknown,
}

impl Kind {
    /// `zone` is that of timestamps which have none, and `duration` what Arrow noted for the leaf.
    pub(super) fn of(
        leaf: &ColumnDescriptor,
        zone: Option<&Zone>,
        duration: Option<Digits>,
    ) -> Result<Self, Fault> {
        let digits = |unit: &TimeUnit| match unit {
            TimeUnit::MILLIS => 3,
            TimeUnit::MICROS => 6,
            TimeUnit::NANOS => 9,
        };
        Ok(match (leaf.logical_type_ref(), leaf.converted_type()) {
            (Some(Logical::Timestamp(moment)), _) => {
                let clock = match zone {
                    _ if moment.is_adjusted_to_u_t_c => Clock::Utc,
                    Some(zone) => Clock::Assumed(zone.clone()),
                    None => Clock::Unknown,
                };
                Self::Timestamp(digits(&moment.unit), clock)
            }
            (Some(Logical::Time(time)), _) => Self::Time {
                digits: digits(&time.unit),
                utc: time.is_adjusted_to_u_t_c,
            },
            (Some(Logical::Uuid), _) => Self::Uuid,
            (Some(Logical::Float16), _) => Self::Float,
            (Some(Logical::Unknown), _) => Self::Text,
            // The crate fills in the converted type wherever the logical one has a match.
            (_, Converted::DECIMAL) => Self::decimal(leaf)?,
            (_, Converted::DATE) => Self::Date,
            (_, Converted::TIMESTAMP_MILLIS) => Self::Timestamp(3, Clock::Utc),
            (_, Converted::TIMESTAMP_MICROS) => Self::Timestamp(6, Clock::Utc),
            (_, Converted::TIME_MILLIS) => Self::Time {
                digits: 3,
                utc: true,
            },
            (_, Converted::TIME_MICROS) => Self::Time {
                digits: 6,
                utc: true,
            },
            (_, Converted::INTERVAL) => Self::Interval,
            (_, Converted::JSON) => Self::Json,
            (
                _,
                Converted::UINT_8 | Converted::UINT_16 | Converted::UINT_32 | Converted::UINT_64,
            ) => Self::Unsigned,
            _ => match leaf.physical_type() {
                Physical::BOOLEAN => Self::Boolean,
                Physical::INT32 => Self::Signed,
                Physical::INT64 => duration.map_or(Self::Signed, Self::Duration),
                // Spark, which still writes these, means UTC.
                Physical::INT96 => Self::Timestamp(9, Clock::Utc),
                Physical::FLOAT | Physical::DOUBLE => Self::Float,
                Physical::BYTE_ARRAY | Physical::FIXED_LEN_BYTE_ARRAY => Self::Text,
            },
        })
    }

    fn decimal(leaf: &ColumnDescriptor) -> Result<Self, Fault> {
        let (precision, scale) = (leaf.type_precision(), leaf.type_scale());
        if precision > DECIMAL_DIGITS || !(0..=precision).contains(&scale) {
            return Err(Fault::Unsupported(format!(
                "a decimal has more digits than the limit of {DECIMAL_DIGITS}"
            )));
        }
        Ok(Self::Decimal {
            scale: scale as usize,
            fits_integer: scale == 0 && precision <= 18,
        })
    }

    /// The type of such values, if all of them fit it.
    pub(super) fn ty(&self) -> Type {
        match self {
            Self::Boolean => Type::Boolean,
            Self::Signed
            | Self::Unsigned
            | Self::Decimal {
                fits_integer: true, ..
            } => Type::Integer,
            Self::Float | Self::Decimal { .. } => Type::Float,
            Self::Date => Type::Date,
            Self::Timestamp(_, Clock::Utc | Clock::Assumed(_)) => Type::Timestamp,
            Self::Uuid => Type::Uuid,
            Self::Json => Type::Json,
            Self::Timestamp(..)
            | Self::Time { .. }
            | Self::Duration(_)
            | Self::Interval
            | Self::Text => Type::String,
        }
    }
}
