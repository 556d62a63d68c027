//! Too much load, too many connections, and clients that are too slow.

mod floods;
mod slow_clients;
