//! Ties each request type to its method, so that one untyped call path serves every RPC.

use bytes::{Buf, BufMut, Bytes};
use holdgate::proto::*;
use prost::Message;
use tonic::{
    Status,
    codec::{Codec, DecodeBuf, Decoder, EncodeBuf, Encoder},
};

/// A unary method's request.
pub trait Rpc: Message {
    /// Such as `ApprovalService`.
    const SERVICE: &str;
    type Response: Message + Default;

    /// The gRPC path. Each method `X` takes `XRequest`.
    fn path() -> String {
        let request = std::any::type_name::<Self>().rsplit(':').next().unwrap();
        let method = request.trim_end_matches("Request");
        format!("/holdgate.v1.{}/{method}", Self::SERVICE)
    }
}

macro_rules! rpcs {
    ($($service:ident { $($request:ty => $response:ty,)* })*) => {$($(
        impl Rpc for $request {
            const SERVICE: &str = stringify!($service);
            type Response = $response;
        }
    )*)*};
}

rpcs! {
    ApprovalService {
        SubmitRequest => SubmitResponse,
        GetRequest => GetResponse,
        ListRequest => ListResponse,
        DecideRequest => DecideResponse,
        WaitRequest => WaitResponse,
        CancelRequest => CancelResponse,
        DecideManyRequest => DecideManyResponse,
        ResubmitRequest => ResubmitResponse,
        ResubmitManyRequest => ResubmitManyResponse,
        ReconcileRequest => ReconcileResponse,
        ReconcileManyRequest => ReconcileManyResponse,
    }
    AuditService {
        ExportAuditTrailRequest => ExportAuditTrailResponse,
        GetAuditKeyRequest => GetAuditKeyResponse,
        GetBodySaltRequest => GetBodySaltResponse,
    }
    CatalogService {
        PutBackendRequest => PutBackendResponse,
        GetBackendRequest => GetBackendResponse,
        ListBackendsRequest => ListBackendsResponse,
        DeleteBackendRequest => DeleteBackendResponse,
        SyncBackendRequest => SyncBackendResponse,
        AcceptActionRequest => AcceptActionResponse,
        PutActionRequest => PutActionResponse,
        GetActionRequest => GetActionResponse,
        ListActionsRequest => ListActionsResponse,
        DeleteActionRequest => DeleteActionResponse,
    }
    KeyService {
        CreateKeyRequest => CreateKeyResponse,
        GetKeyRequest => GetKeyResponse,
        ListKeysRequest => ListKeysResponse,
        UpdateKeyRequest => UpdateKeyResponse,
        RevokeKeyRequest => RevokeKeyResponse,
    }
    OperatorService {
        LoginRequest => LoginResponse,
        LogoutRequest => LogoutResponse,
        ChangePasswordRequest => ChangePasswordResponse,
        CreateOperatorRequest => CreateOperatorResponse,
        ListOperatorsRequest => ListOperatorsResponse,
        UpdateOperatorRequest => UpdateOperatorResponse,
        DeleteOperatorRequest => DeleteOperatorResponse,
    }
    PolicyService {
        GetPolicyRequest => GetPolicyResponse,
        SetPolicyRequest => SetPolicyResponse,
        DeletePolicyRequest => DeletePolicyResponse,
        SimulatePolicyRequest => SimulatePolicyResponse,
        ListPolicyVersionsRequest => ListPolicyVersionsResponse,
        RestorePolicyVersionRequest => RestorePolicyVersionResponse,
    }
    WebhookService {
        CreateWebhookRequest => CreateWebhookResponse,
        GetWebhookRequest => GetWebhookResponse,
        ListWebhooksRequest => ListWebhooksResponse,
        UpdateWebhookRequest => UpdateWebhookResponse,
        DeleteWebhookRequest => DeleteWebhookResponse,
        RotateWebhookSecretRequest => RotateWebhookSecretResponse,
        TestWebhookRequest => TestWebhookResponse,
        ListDeliveriesRequest => ListDeliveriesResponse,
        ReplayDeliveriesRequest => ReplayDeliveriesResponse,
    }
    WorkerService {
        ClaimRequest => ClaimResponse,
        HeartbeatRequest => HeartbeatResponse,
        CompleteRequest => CompleteResponse,
    }
}

/// Passes messages through as the bytes that they are.
pub struct RawCodec;

impl Codec for RawCodec {
    type Encode = Vec<u8>;
    type Decode = Bytes;
    type Encoder = Self;
    type Decoder = Self;

    fn encoder(&mut self) -> Self {
        Self
    }

    fn decoder(&mut self) -> Self {
        Self
    }
}

impl Encoder for RawCodec {
    type Item = Vec<u8>;
    type Error = Status;

    fn encode(&mut self, message: Vec<u8>, buffer: &mut EncodeBuf<'_>) -> Result<(), Status> {
        buffer.put_slice(&message);
        Ok(())
    }
}

impl Decoder for RawCodec {
    type Item = Bytes;
    type Error = Status;

    fn decode(&mut self, buffer: &mut DecodeBuf<'_>) -> Result<Option<Bytes>, Status> {
        Ok(Some(buffer.copy_to_bytes(buffer.remaining())))
    }
}
