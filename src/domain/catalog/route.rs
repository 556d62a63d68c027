//! How a write reaches its backend.

use super::{Action, BackendType, path_template::PathTemplate};
use crate::domain::{body::Body, error::Result};

/// Fixed at submission, so that editing the catalog cannot redirect a write that a reviewer has read.
#[derive(Clone, Debug)]
pub enum Route {
    Http(HttpRoute),
    McpTool(ToolRoute),
    Worker,
    Caller,
}

#[derive(Clone, Debug)]
pub struct HttpRoute {
    pub method: String,
    /// Never the filled path, which holds values from the body.
    pub path_template: String,
}

#[derive(Clone, Debug)]
pub struct ToolRoute {
    pub name: String,
}

impl Route {
    pub fn of(action: &Action, kind: BackendType) -> Self {
        match kind {
            BackendType::Http => Self::Http(HttpRoute {
                method: action.http_method.clone(),
                path_template: action.http_path.clone(),
            }),
            BackendType::Mcp => Self::McpTool(ToolRoute {
                name: action.tool_name().to_owned(),
            }),
            BackendType::Worker => Self::Worker,
            BackendType::Caller => Self::Caller,
        }
    }

    pub fn kind(&self) -> BackendType {
        match self {
            Self::Http(_) => BackendType::Http,
            Self::McpTool(_) => BackendType::Mcp,
            Self::Worker => BackendType::Worker,
            Self::Caller => BackendType::Caller,
        }
    }

    /// Refuses a body that could not be sent this way.
    pub fn check(&self, body: &Body) -> Result<()> {
        match self {
            Self::Http(http) => http.path(body).map(drop),
            Self::McpTool(_) | Self::Worker | Self::Caller => Ok(()),
        }
    }
}

impl HttpRoute {
    pub fn path(&self, body: &Body) -> Result<String> {
        match self.path_template.contains('{') {
            true => PathTemplate::parse(&self.path_template)?.fill(body),
            false => Ok(self.path_template.clone()),
        }
    }
}
