package holdgate.sdk;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.math.BigDecimal;
import java.nio.file.Path;
import java.time.LocalDate;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class SettingsTest {
  private static final String KEY = "vf_ak_hush";

  @ParameterizedTest
  @CsvSource({
    "' localhost:50051 ', http://localhost:50051",
    "LocalHost:1, http://localhost:1",
    "127.8.0.1:1, http://127.8.0.1:1",
    "[::1]:1, http://[::1]:1",
    "HTTP://gate.example:1/, http://gate.example:1",
    "https://localhost:1, https://localhost:1",
    "gate.example, https://gate.example:443",
    "127.0.0.1.example:1, https://127.0.0.1.example:1",
    "[2001:db8::1]:1, https://[2001:db8::1]:1"
  })
  void tlsIsUsedUnlessTheTargetIsLoopbackOrSaysHttp(String typed, String dialled) {
    try (HoldgateClient client = HoldgateClient.create(typed, " " + KEY + "\n")) {
      assertEquals("HoldgateClient[" + dialled + "]", client.toString());
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"ftp://a:1", "a:port", "a:99999", "http://", "a:1/v1", "me@a:1", KEY})
  void malformedTargetIsRefusedWithoutBeingQuoted(String target) {
    assertEquals(
        "The target must be host:port, http://host:port or https://host:port.",
        refusalOf(HoldgateClient.builder().target(target).apiKey(KEY)));
  }

  @ParameterizedTest
  @ValueSource(strings = {"hush\nhush", "hushé", " "})
  void malformedKeyIsRefusedWithoutBeingQuoted(String key) {
    String message = refusalOf(HoldgateClient.builder().target("localhost:1").apiKey(key));
    assertTrue(message.contains("API key"), message);
    assertFalse(message.contains("hush"), message);
  }

  @Test
  void fileThatIsNoCertificateIsNamed() {
    var builder = HoldgateClient.builder().target("localhost:1").apiKey(KEY);
    assertTrue(refusalOf(builder.caFile(Path.of("pom.xml"))).contains("pom.xml"));
  }

  @Test
  void whatJsonCannotHoldIsRefused() {
    String halfPair = "😀".substring(1);
    for (Object value : List.of(Double.NaN, new float[] {Float.NEGATIVE_INFINITY}, halfPair)) {
      assertThrows(IllegalArgumentException.class, () -> Submission.of("a", Map.of("n", value)));
    }
    assertThrows(IllegalArgumentException.class, () -> Submission.of("a", halfPair));
  }

  @Test
  void everydayTypesMakeBodies() {
    record Refund(BigDecimal amount, LocalDate due, Optional<String> note) {}

    var refund = new Refund(new BigDecimal("1.50"), LocalDate.of(2030, 1, 2), Optional.of("NaN"));
    assertEquals(
        "{\"amount\":1.50,\"due\":\"2030-01-02\",\"note\":\"NaN\"}",
        Submission.of("refund", refund).newRequest().getBody());
  }

  private static String refusalOf(ClientBuilder builder) {
    return assertThrows(IllegalArgumentException.class, builder::build).getMessage();
  }
}
