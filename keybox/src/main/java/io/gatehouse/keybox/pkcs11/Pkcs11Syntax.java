package io.gatehouse.keybox.pkcs11;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.gatehouse.config.diagnostic.Suggestions;
import io.gatehouse.keybox.KeyboxException;
import io.gatehouse.keybox.passphrase.KeyAccess;
import java.net.URLDecoder;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.HashSet;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Reads the two forms of {@code pkcs11:}: the object specification string, and the URI of RFC 7512. */
public final class Pkcs11Syntax {
    public static final String SCHEME = "pkcs11:";
    private static final String DEFAULT_LIBRARY = "PKCS11_MODULE_PATH";
    private static final Pattern SPECIFICATION =
            Pattern.compile("(^|&)\\s*(library|tokenlabel|slotnumber|objectlabel|objectid)=");
    private static final List<String> SPECIFICATION_NAMES = List.of(
            "library",
            "tokenlabel",
            "slotnumber",
            "objectlabel",
            "objectid",
            "type",
            "dologin",
            "keep",
            "cache",
            "pinenv",
            "pinenvironmentvariable",
            "pinfile");
    private static final List<String> TOKEN_NAMES = List.of(
            "token",
            "manufacturer",
            "model",
            "serial",
            "slot-id",
            "slot-description",
            "slot-manufacturer",
            "library-manufacturer",
            "library-description",
            "library-version");
    private static final List<String> URI_NAMES = Stream.concat(
                    TOKEN_NAMES.stream(),
                    Stream.of("object", "id", "type", "module-path", "module-name", "pin-source", "pin-value"))
            .toList();

    private final Path base;
    private final Map<String, String> token = new HashMap<>();
    private final Map<String, String> rest = new HashMap<>();

    private Pkcs11Syntax(Path base) {
        this.base = base;
    }

    /** Relative file names start from {@code base}. No message shows a value that could be a PIN. */
    public static Pkcs11Address parse(String written, Path base, KeyAccess access) {
        String text = written.substring(SCHEME.length());
        boolean specification = SPECIFICATION.matcher(text).find();
        List<String> allowed = specification ? SPECIFICATION_NAMES : URI_NAMES;
        Pkcs11Syntax found = new Pkcs11Syntax(base);
        Set<String> seen = new HashSet<>();
        for (String part : (specification ? text : text.replaceFirst("\\?", ";"))
                .split(specification ? "&" : ";|&(?=[\\w-]+=)", -1)) {
            if (part.isBlank()) {
                continue;
            }
            String[] pair = part.strip().split("=", 2);
            if (pair.length < 2) {
                throw new KeyboxException("each part of a pkcs11: reference is name=value");
            }
            if (!allowed.contains(pair[0])) {
                throw new KeyboxException("a pkcs11: reference has no '" + pair[0] + "'. "
                        + Suggestions.among(pair[0], allowed).replaceFirst("\\.$", ""));
            }
            if (!seen.add(pair[0])) {
                throw new KeyboxException("the pkcs11: reference has '" + pair[0] + "' twice");
            }
            found.take(pair[0], specification ? pair[1].getBytes(UTF_8) : percentDecoded(pair[0], pair[1]));
        }
        String library = Optional.ofNullable(found.rest.remove("library"))
                .or(() -> access.variable(DEFAULT_LIBRARY))
                .orElseThrow(() -> new KeyboxException(
                        "the pkcs11: reference names no library; give library, module-path or " + DEFAULT_LIBRARY));
        return new Pkcs11Address(
                library.contains("/")
                        ? base.resolve(library).toAbsolutePath().normalize().toString()
                        : library,
                Map.copyOf(found.token),
                Optional.ofNullable(found.rest.remove("object")),
                Optional.ofNullable(found.rest.remove("id")),
                Map.copyOf(found.rest),
                Map.of());
    }

    private void take(String name, byte[] bytes) {
        String value = new String(bytes, UTF_8);
        switch (name) {
            case "library", "module-path", "module-name" -> rest.put("library", value);
            case "tokenlabel" -> token.put("token", value);
            case "slotnumber", "slot-id" ->
                token.put(
                        "slot-id",
                        Long.valueOf(matching(name, value, "\\d{1,18}", "a number"))
                                .toString());
            case "library-version" -> token.put(name, value.contains(".") ? value : value + ".0");
            case "objectlabel", "object" -> rest.put("object", value);
            case "id" -> rest.put("id", HexFormat.of().formatHex(bytes));
            case "objectid" ->
                rest.put(
                        "id",
                        value.matches("(\\p{XDigit}{2}:?){1,255}")
                                ? value.replace(":", "").toLowerCase(Locale.ROOT)
                                : HexFormat.of().formatHex(bytes));
            // What is asked of a reference decides which object it means, so one reference serves for key and
            // certificate.
            case "type" -> matching(name, value, "cert|private|public", "cert, private or public");
            case "dologin", "keep", "cache" ->
                rest.put(name, matching(name, value, "(?i)true|false|on|off|yes|no|1|0", "true or false"));
            case "pinenv", "pinenvironmentvariable" -> rest.put("pinenv", value);
            case "pinfile", "pin-source" ->
                rest.put(
                        "pinfile",
                        base.resolve(value.replaceFirst("^file:(//(?=/))?", "")).toString());
            case "pin-value" -> rest.put(name, value);
            default -> token.put(name, value);
        }
    }

    private static String matching(String name, String value, String rule, String allowed) {
        if (!value.matches(rule)) {
            throw new KeyboxException("in a pkcs11: reference " + name + " is " + allowed + ", not '" + value + "'");
        }
        return value;
    }

    private static byte[] percentDecoded(String name, String value) {
        try {
            return URLDecoder.decode(new String(value.getBytes(UTF_8), ISO_8859_1).replace("+", "%2B"), ISO_8859_1)
                    .getBytes(ISO_8859_1);
        } catch (IllegalArgumentException e) {
            throw new KeyboxException("in the pkcs11: reference " + name + " has a % without two hexadecimal digits");
        }
    }
}
