package holdgate.sdk;

import java.nio.file.Path;
import java.time.Duration;
import java.util.Objects;

/** The settings of a {@link HoldgateClient}. */
public final class ClientBuilder {
  private String target = System.getenv().getOrDefault("HOLDGATE_TARGET", "");
  private String apiKey = System.getenv().getOrDefault("HOLDGATE_API_KEY", "");
  private Path ca;
  private Duration retryBudget = Duration.ofSeconds(30);

  ClientBuilder() {}

  /**
   * Sets {@code host:port}, {@code http://...} or {@code https://...}. Without a scheme, any host
   * but loopback gets TLS. By default {@code HOLDGATE_TARGET}, or else {@code 127.0.0.1:50051}.
   */
  public ClientBuilder target(String target) {
    this.target = Objects.requireNonNull(target, "target");
    return this;
  }

  /** Sets a key or a session token. By default {@code HOLDGATE_API_KEY}. */
  public ClientBuilder apiKey(String apiKey) {
    this.apiKey = Objects.requireNonNull(apiKey, "apiKey");
    return this;
  }

  /** Trusts this PEM file in place of the JDK's roots, and turns TLS on for loopback too. */
  public ClientBuilder caFile(Path pemFile) {
    this.ca = Objects.requireNonNull(pemFile, "pemFile");
    return this;
  }

  /** Sets how long a call is retried after its first failure: 30 s by default. */
  public ClientBuilder retryBudget(Duration budget) {
    this.retryBudget = Objects.requireNonNull(budget, "budget");
    return this;
  }

  /**
   * Makes the client. The connection opens with the first call.
   *
   * @throws IllegalArgumentException if a setting is missing or malformed
   */
  public HoldgateClient build() {
    Target parsed = Target.parse(target.isBlank() ? "127.0.0.1:50051" : target, ca != null);
    return new HoldgateClient(new Connection(parsed, apiKey, ca), retryBudget);
  }
}
