package io.gatehouse.keybox.pkcs11;

import io.gatehouse.config.xml.SavedText;
import io.gatehouse.keybox.KeyboxException;
import io.gatehouse.keybox.format.KeyFile;
import io.gatehouse.keybox.passphrase.KeyAccess;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Where an object is in a PKCS#11 token.
 *
 * @param token what the token must match, under the names of RFC 7512
 * @param id in hexadecimal
 * @param options how to log in and what to keep, under the names of the specification string
 * @param environment variables that the library needs
 */
public record Pkcs11Address(
        String library,
        Map<String, String> token,
        Optional<String> label,
        Optional<String> id,
        Map<String, String> options,
        Map<String, String> environment) {

    /** A whole token, by its label or its slot's number. */
    public static Pkcs11Address ofToken(String library, String labelOrSlot, Map<String, String> environment) {
        return new Pkcs11Address(
                library,
                Map.of(labelOrSlot.matches("\\d+") ? "slot-id" : "token", labelOrSlot),
                Optional.empty(),
                Optional.empty(),
                Map.of(),
                environment);
    }

    /** Only one source is used, because a token counts wrong attempts. {@code files} may have getters beside them. */
    String pin(KeyAccess access, List<Path> files) {
        String variable = options.getOrDefault("pinenv", "PKCS11_PIN");
        return option("pin-value")
                .or(() -> option("pinfile").map(Pkcs11Address::firstLine))
                .or(() -> access.variable("PKCS11_PIN_ENVIRONMENT_AHEAD").flatMap(any -> access.secret(variable)))
                .or(() -> access.kept(files))
                .or(() -> access.secret(variable))
                .or(() -> files.isEmpty() ? Optional.empty() : access.secret(KeyAccess.VARIABLE))
                .or(() -> access.prompt().apply("PIN for " + this))
                .orElseThrow(() -> new KeyboxException(this + " needs a PIN, and " + variable + " is not set"));
    }

    private static String firstLine(String file) {
        return SavedText.decode(KeyFile.read(Path.of(file)), () -> {})
                .lines()
                .findFirst()
                .orElse("");
    }

    boolean forcesLogin() {
        return option("dologin").filter(Pkcs11Address::isOn).isPresent();
    }

    /** For {@code keep} and {@code cache}: the variable with priority, the option, the plain variable, or else true. */
    boolean isSet(String name, KeyAccess access) {
        String variable = "PKCS11_" + name.toUpperCase(Locale.ROOT);
        return access.variable(variable + "_PRIO")
                .or(() -> option(name))
                .or(() -> access.variable(variable))
                .map(Pkcs11Address::isOn)
                .orElse(true);
    }

    private static boolean isOn(String value) {
        return !value.matches("(?i)false|off|no|0");
    }

    private Optional<String> option(String name) {
        return Optional.ofNullable(options.get(name));
    }

    /** Without the PIN. */
    @Override
    public String toString() {
        return "pkcs11:"
                + Stream.of(
                                new TreeMap<>(token).entrySet().stream().map(Object::toString),
                                label.map(text -> "object=" + text).stream(),
                                id.map(hex -> "id=" + hex.replaceAll("..", "%$0")).stream())
                        .flatMap(parts -> parts)
                        .collect(Collectors.joining(";"));
    }
}
