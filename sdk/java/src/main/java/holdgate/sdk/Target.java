package holdgate.sdk;

import java.net.InetAddress;
import java.net.UnknownHostException;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Where the server is, and whether to use TLS. */
record Target(String host, int port, boolean secure) {
  private static final Pattern FORM =
      Pattern.compile(
          "(?:(?<scheme>https?)://)?(?!vf_)(?<host>\\[[0-9a-f:.]+]|[a-z0-9._-]+)"
              + "(?::(?<port>\\d{1,5}))?/*");
  private static final Pattern IPV4_LOOPBACK =
      Pattern.compile("127(\\.(25[0-5]|2[0-4]\\d|1?\\d?\\d)){3}");

  static Target parse(String text, boolean hasCa) {
    Matcher parts = FORM.matcher(text.strip().toLowerCase(Locale.ROOT));
    if (!parts.matches()) {
      throw malformed();
    }
    String host = parts.group("host");
    String scheme = parts.group("scheme");
    boolean secure = scheme == null ? hasCa || !isLoopback(host) : scheme.equals("https");
    int usualPort = secure ? 443 : 80;
    int port = parts.group("port") == null ? usualPort : Integer.parseInt(parts.group("port"));
    if (port > 65535) {
      throw malformed();
    }
    return new Target(host, port, secure);
  }

  /** Looks up no name: only a literal address can be known to stay on this machine. */
  private static boolean isLoopback(String host) {
    if (!host.startsWith("[")) {
      return host.equals("localhost") || IPV4_LOOPBACK.matcher(host).matches();
    }
    try {
      return InetAddress.getByName(host).isLoopbackAddress();
    } catch (UnknownHostException invalid) {
      throw malformed();
    }
  }

  /** The target is not quoted: it may be a key that was passed in the wrong place. */
  private static IllegalArgumentException malformed() {
    return new IllegalArgumentException(
        "The target must be host:port, http://host:port or https://host:port.");
  }

  @Override
  public String toString() {
    return (secure ? "https://" : "http://") + host + ":" + port;
  }
}
