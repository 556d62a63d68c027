package holdgate.sdk;

import holdgate.v1.Approval;
import holdgate.v1.ListRequest;
import holdgate.v1.ListResponse;
import java.util.Objects;
import java.util.function.Function;
import java.util.stream.Stream;

/** Joins the pages of a list. */
final class Pages {
  private Pages() {}

  static Stream<Approval> stream(ListRequest filter, Function<ListRequest, ListResponse> fetch) {
    return Stream.iterate(
            fetch.apply(filter),
            Objects::nonNull,
            page ->
                page.getNextPageToken().isEmpty()
                    ? null
                    : fetch.apply(filter.toBuilder().setPageToken(page.getNextPageToken()).build()))
        .flatMap(page -> page.getApprovalsList().stream());
  }
}
