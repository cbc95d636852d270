package io.gatehouse.keybox.store;

import static java.util.Objects.requireNonNull;

import io.gatehouse.config.diagnostic.Suggestions;
import io.gatehouse.config.xml.SavedText;
import io.gatehouse.keybox.KeyboxException;
import io.gatehouse.keybox.format.KeyFile;
import io.gatehouse.keybox.pkcs11.Pkcs11Address;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** An instance's keybox.conf: {@code Name = value} lines, and a {@code [slot]} section for each slot in an HSM. */
public final class KeyboxSettings {
    public static final String FILE = "keybox.conf";
    private static final String DAYS = "[1-9]\\d{0,4}";
    private static final String ANYTHING = ".*";
    private static final String VARIABLE = "env:";
    private static final List<String> TOKEN_NAMES = List.of("pkcs11_slot", "pkcs11_library", "pkcs11_type");
    private static final Pattern LINE = Pattern.compile("([\\w:]+)(?:\\s*=\\s*|\\s+)(.*)");
    private static final Pattern WITHOUT_EFFECT = Pattern.compile("(?i)zms\\w*|ServerName|(env:)?(CLASS)?PATH");

    /** Named as in the file, with the default and what a value looks like. */
    enum Attribute {
        FORMATS(
                "Formats",
                "pem der pkcs8 pkcs12 jks",
                "(?i)((pem|der|pkcs8|pkcs12|jks|cert8)([\\s,]+|$))+",
                "some of pem, der, pkcs8, pkcs12 and jks"),
        SLOT("DefaultSlot", "default", ANYTHING, "a name"),
        LABEL("DefaultLabel", "node", ANYTHING, "a name"),
        TRUST_ACCESS(
                "DefaultTrustAccess",
                "0644",
                "0?[4-7][0145]{2}",
                "an octal mode such as 0644 that lets only the owner write"),
        SLOT_ACCESS(
                "DefaultSlotAccess",
                "0755",
                "0?7[0145]{2}",
                "an octal mode such as 0755 that lets only the owner write"),
        EXPIRY_PERIOD("ExpiryPeriod", "30", "\\d{1,5}", "a number of days"),
        VALIDITY("DefaultDays", "720", DAYS, "a number of days"),
        KEY_SIZE("DefaultKeySize", "2048", "\\d{4}", "a number of bits from 1024 to 8192"),
        COUNTRY("DefaultCountry", "ch", "([A-Za-z]{2})?", "two letters"),
        STATE("DefaultState", "", ANYTHING, "text"),
        LOCALITY("DefaultLocality", "", ANYTHING, "text"),
        ORGANIZATION("DefaultOrg", "", ANYTHING, "text"),
        UNIT("DefaultUnit0", "", ANYTHING, "text"),
        SUBUNIT("DefaultUnit1", "", ANYTHING, "text"),
        COMMON_NAME("DefaultCn", "", ANYTHING, "text"),
        CA_DAYS("DefaultCaDays", "10000", DAYS, "a number of days"),
        CRL_DAYS("DefaultCrlDays", "30", DAYS, "a number of days");

        private final String written;
        private final String usual;
        private final String rule;
        private final String allowed;

        Attribute(String written, String usual, String rule, String allowed) {
            this.written = written;
            this.usual = usual;
            this.rule = rule;
            this.allowed = allowed;
        }
    }

    private final Path file;
    private final Map<Attribute, String> values = new EnumMap<>(Attribute.class);
    private final Map<String, Map<String, String>> sections = new TreeMap<>();
    private final List<String> warnings = new ArrayList<>();

    /** A missing file means the defaults. */
    KeyboxSettings(Path file) {
        this.file = file;
        List<String> lines = Files.exists(file)
                ? SavedText.decode(KeyFile.read(file), () -> {}).lines().toList()
                : List.of();
        Map<String, String> section = null;
        for (int i = 0; i < lines.size(); i++) {
            // Text copied from a web page has no-break spaces.
            String line = lines.get(i)
                    .replace('\u00A0', ' ')
                    .replaceFirst("(^|\\s)#.*", "")
                    .strip();
            String where = file + ":" + (i + 1) + ": ";
            Matcher pair = LINE.matcher(line);
            if (line.matches("\\[.*]")) {
                section = sections.computeIfAbsent(
                        Names.require(
                                "a slot in " + file,
                                line.substring(1, line.length() - 1).strip()),
                        any -> new HashMap<>());
            } else if (pair.matches()) {
                take(pair.group(1), pair.group(2).replaceFirst("^\"(.*)\"$", "$1"), section, where);
            } else if (!line.isEmpty()) {
                throw new KeyboxException(where + "a line is 'Name = value' or '[slot]'.");
            }
        }
        sections.forEach((slot, given) -> {
            if (!given.keySet().containsAll(List.of("pkcs11_slot", "pkcs11_library"))) {
                throw new KeyboxException(file + ": [" + slot + "] needs pkcs11_slot and pkcs11_library.");
            }
        });
    }

    private void take(String name, String value, @Nullable Map<String, String> section, String where) {
        Optional<Attribute> attribute = Stream.of(Attribute.values())
                .filter(each -> each.written.equalsIgnoreCase(name))
                .findFirst();
        if (attribute.isPresent()) {
            if (!value.matches(attribute.get().rule)) {
                throw new KeyboxException(where + name + " is " + attribute.get().allowed + ", not '" + value + "'.");
            }
            values.put(attribute.get(), value);
            if (attribute.get() == Attribute.FORMATS && writes("cert8")) {
                warnings.add(where + "cert8 is not written; NSS no longer reads that format.");
            }
        } else if (section != null && (TOKEN_NAMES.contains(name) || name.startsWith(VARIABLE))) {
            section.put(name, value);
            if (name.equals("pkcs11_type")) {
                warnings.add(where + "pkcs11_type has no effect; all tokens are used in the standard's way.");
            }
        } else if (WITHOUT_EFFECT.matcher(name).matches()) {
            warnings.add(where + name + " has no effect; the keybox calls no other program or service.");
        } else {
            throw new KeyboxException(where + "there is no attribute '" + name + "' here. "
                    + Suggestions.among(
                            name,
                            section != null
                                    ? TOKEN_NAMES
                                    : Stream.of(Attribute.values())
                                            .map(each -> each.written)
                                            .toList()));
        }
    }

    /** What a new instance starts with. */
    static String template() {
        return "# Keybox settings, format 1. These are the defaults.\n"
                + Stream.of(Attribute.values())
                        .map(each -> ("# " + each.written + " = " + each.usual).strip() + "\n")
                        .collect(Collectors.joining())
                + "\n# A slot in an HSM:\n# [hsm]\n# pkcs11_slot = label of the token\n# pkcs11_library = /usr/lib/softhsm/libsofthsm2.so\n";
    }

    public Path file() {
        return file;
    }

    public List<String> warnings() {
        return List.copyOf(warnings);
    }

    public int expiryPeriod() {
        return number(Attribute.EXPIRY_PERIOD);
    }

    String text(Attribute attribute) {
        return values.getOrDefault(attribute, attribute.usual);
    }

    /** Nothing if the number is the default. */
    Optional<Integer> changed(Attribute attribute) {
        return Optional.of(text(attribute))
                .filter(value -> !value.equals(attribute.usual))
                .map(Integer::valueOf);
    }

    int number(Attribute attribute) {
        return Integer.parseInt(text(attribute));
    }

    int mode(Attribute attribute) {
        return Integer.parseInt(text(attribute), 8);
    }

    /** PEM is always written, since the keybox reads its own contents from it. */
    boolean writes(String format) {
        return format.equals("pem")
                || List.of(text(Attribute.FORMATS).toLowerCase(Locale.ROOT).split("[\\s,]+"))
                        .contains(format);
    }

    Set<String> tokenSlots() {
        return sections.keySet();
    }

    Optional<Pkcs11Address> token(String slot) {
        return Optional.ofNullable(sections.get(slot))
                .map(given -> Pkcs11Address.ofToken(
                        requireNonNull(given.get("pkcs11_library")),
                        requireNonNull(given.get("pkcs11_slot")),
                        given.entrySet().stream()
                                .filter(entry -> entry.getKey().startsWith(VARIABLE))
                                .collect(Collectors.toMap(
                                        entry -> entry.getKey().substring(VARIABLE.length()), Map.Entry::getValue))));
    }
}
