package holdgate.sdk;

import holdgate.v1.Event;

/**
 * An event and its place in the stream.
 *
 * @param event what happened
 * @param cursor resumes a watch after this event
 */
public record WatchedEvent(Event event, String cursor) {}
