//! How the domain's types are stored in columns.

use std::time::Duration;

use sqlx::{
    Decode, Encode, Postgres, Type,
    encode::IsNull,
    error::BoxDynError,
    postgres::{PgArgumentBuffer, PgHasArrayType, PgTypeInfo, PgValueRef, types::PgInterval},
};
use uuid::Uuid;

use crate::domain::{
    access::{KeyType, Role},
    approvals::{Status, summary::Summary},
    catalog::{BackendType, HttpRoute, Route, ToolRoute},
    error::Result,
    execution::FailureReason,
    ids::{ClaimId, EntryId, KeyId, OperatorId, TenantId, WebhookId},
    notify::{Format, delivery::DeliveryStatus},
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
    EntryId,
    KeyId,
    OperatorId,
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

pub fn summary(text: &str) -> sqlx::Result<Summary> {
    serde_json::from_str(text).map_err(|error| sqlx::Error::Decode(error.into()))
}

/// The columns `http_method` and `http_path`. The second also holds a tool's name.
pub fn of_route(route: &Route) -> (String, String) {
    match route.clone() {
        Route::Http(http) => (http.method, http.path_template),
        Route::McpTool(tool) => (String::new(), tool.name),
        Route::Worker | Route::Caller => Default::default(),
    }
}

pub fn route(kind: BackendType, method: String, path: String) -> Route {
    match kind {
        BackendType::Http => Route::Http(HttpRoute {
            method,
            path_template: path,
        }),
        BackendType::Mcp => Route::McpTool(ToolRoute { name: path }),
        BackendType::Worker => Route::Worker,
        BackendType::Caller => Route::Caller,
    }
}
