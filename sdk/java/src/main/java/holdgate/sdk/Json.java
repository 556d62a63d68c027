package holdgate.sdk;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.json.JsonWriteFeature;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.SerializationFeature;
import com.fasterxml.jackson.databind.cfg.JsonNodeFeature;
import com.fasterxml.jackson.databind.json.JsonMapper;
import com.fasterxml.jackson.datatype.jdk8.Jdk8Module;
import com.fasterxml.jackson.datatype.jsr310.JavaTimeModule;
import java.io.IOException;
import java.nio.charset.StandardCharsets;

/** JSON in which no number or character changes on the way. */
final class Json {
  private static final JsonMapper MAPPER =
      JsonMapper.builder()
          .addModules(new Jdk8Module(), new JavaTimeModule())
          .disable(JsonWriteFeature.WRITE_NAN_AS_STRINGS)
          .disable(SerializationFeature.WRITE_DATES_AS_TIMESTAMPS)
          .disable(SerializationFeature.WRITE_DURATIONS_AS_TIMESTAMPS)
          .enable(DeserializationFeature.USE_BIG_DECIMAL_FOR_FLOATS)
          .disable(DeserializationFeature.ACCEPT_FLOAT_AS_INT)
          .disable(DeserializationFeature.FAIL_ON_UNKNOWN_PROPERTIES)
          .disable(JsonNodeFeature.STRIP_TRAILING_BIGDECIMAL_ZEROES)
          .build();

  private Json() {}

  /** A string is JSON text already, and passes untouched. */
  static String textOf(Object value) {
    return value instanceof CharSequence text ? requireUnicode(text.toString()) : write(value);
  }

  static String write(Object value) {
    try {
      String json = MAPPER.writeValueAsString(value);
      // Jackson writes NaN and infinities, but will not read them.
      try (JsonParser parser = MAPPER.createParser(json)) {
        parser.nextToken();
        parser.skipChildren();
      }
      return requireUnicode(json);
    } catch (IOException error) {
      throw new IllegalArgumentException(
          "The value cannot be written as JSON: " + error.getMessage(), error);
    }
  }

  /** The server takes a byte-order mark, and an empty body for an empty object. */
  static <T> T read(String json, Class<T> type) throws JsonProcessingException {
    String text = json.startsWith("\uFEFF") ? json.substring(1) : json; // a byte-order mark
    return MAPPER.readValue(text.isBlank() ? "{}" : text, type);
  }

  /** Protobuf would send half of a surrogate pair as a question mark. */
  static String requireUnicode(String text) {
    if (!StandardCharsets.UTF_8.newEncoder().canEncode(text)) {
      throw new IllegalArgumentException("The JSON text holds half of a surrogate pair.");
    }
    return text;
  }
}
