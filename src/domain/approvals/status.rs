//! An entry's statuses and the moves between them.

#[derive(
    Clone, Copy, Debug, PartialEq, Eq, strum::IntoStaticStr, strum::EnumString, strum::VariantArray,
)]
#[strum(serialize_all = "snake_case")]
pub enum Status {
    PendingApproval,
    Approved,
    Executed,
    Rejected,
    Expired,
    Failed,
    Cancelled,
}

impl Status {
    pub fn as_str(self) -> &'static str {
        self.into()
    }

    pub fn is_final(self) -> bool {
        !matches!(self, Self::PendingApproval | Self::Approved)
    }
}
