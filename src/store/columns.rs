//! How the domain's types are stored in columns.

use std::time::Duration;

use sqlx::{
    Decode, Encode, Postgres, Row, Type,
    encode::IsNull,
    error::BoxDynError,
    postgres::{
        PgArgumentBuffer, PgHasArrayType, PgRow, PgTypeInfo, PgValueRef, types::PgInterval,
    },
    types::Json,
};
use uuid::Uuid;

use crate::domain::{
    catalog::BackendType,
    execution::FailureReason,
    ids::{ApprovalId, ClaimId, KeyId, OperatorId, SessionId, TenantId, WebhookId},
    key::KeyType,
    operator::Role,
    status::Status,
    summary::Summary,
    webhook::{Format, delivery::DeliveryStatus},
};

macro_rules! stored_as {
    ($column:ty, $write:expr, $read:expr, $($name:ty),+) => {$(
        impl Type<Postgres> for $name {
            fn type_info() -> PgTypeInfo {
                <$column as Type<Postgres>>::type_info()
            }
        }

        impl PgHasArrayType for $name {
            fn array_type_info() -> PgTypeInfo {
                <$column as PgHasArrayType>::array_type_info()
            }
        }

        impl Encode<'_, Postgres> for $name {
            fn encode_by_ref(&self, buffer: &mut PgArgumentBuffer) -> Result<IsNull, BoxDynError> {
                let write: fn(&Self) -> $column = $write;
                Encode::<Postgres>::encode(write(self), buffer)
            }
        }

        impl Decode<'_, Postgres> for $name {
            fn decode(value: PgValueRef<'_>) -> Result<Self, BoxDynError> {
                let read: fn($column) -> Result<Self, BoxDynError> = $read;
                read(Decode::<Postgres>::decode(value)?)
            }
        }
    )+};
}

stored_as!(
    Uuid,
    |id| id.0,
    |id| Ok(id.into()),
    TenantId,
    ApprovalId,
    KeyId,
    OperatorId,
    SessionId,
    WebhookId,
    ClaimId
);
stored_as!(
    &str,
    |value| (*value).into(),
    |text| Ok(text.parse()?),
    Status,
    FailureReason,
    BackendType,
    Format,
    DeliveryStatus,
    KeyType,
    Role
);

/// Rounds down to the microseconds that Postgres keeps.
pub fn interval(duration: Duration) -> PgInterval {
    PgInterval {
        months: 0,
        days: 0,
        microseconds: duration.as_micros().try_into().unwrap_or(i64::MAX),
    }
}

pub fn json<T: serde::de::DeserializeOwned>(row: &PgRow, column: &str) -> sqlx::Result<T> {
    row.try_get(column).map(|Json(value)| value)
}

pub fn summary(text: &str) -> sqlx::Result<Summary> {
    serde_json::from_str(text).map_err(|error| sqlx::Error::Decode(error.into()))
}
