package io.gatehouse.keybox.pki;

import static java.util.Objects.requireNonNull;

import io.gatehouse.config.diagnostic.Suggestions;
import io.gatehouse.keybox.KeyboxException;
import java.security.cert.X509Certificate;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import javax.naming.InvalidNameException;
import javax.naming.ldap.LdapName;
import javax.naming.ldap.Rdn;
import javax.security.auth.x500.X500Principal;
import org.bouncycastle.asn1.ASN1ObjectIdentifier;
import org.bouncycastle.asn1.ASN1String;
import org.bouncycastle.asn1.x500.AttributeTypeAndValue;
import org.bouncycastle.asn1.x500.X500Name;
import org.bouncycastle.asn1.x500.X500NameBuilder;
import org.bouncycastle.asn1.x500.style.BCStyle;

/** Distinguished names in the two notations: {@code CN=host,O=company,C=ch} and {@code /C=ch/O=company/CN=host}. */
public final class Subjects {
    private static final int MAX_LENGTH = 1000;
    private static final String EMAIL = "emailAddress";
    private static final Map<String, ASN1ObjectIdentifier> FIELDS = Map.of(
            "UID",
            BCStyle.UID,
            "CN",
            BCStyle.CN,
            "OU",
            BCStyle.OU,
            "O",
            BCStyle.O,
            "STREET",
            BCStyle.STREET,
            "L",
            BCStyle.L,
            "ST",
            BCStyle.ST,
            "C",
            BCStyle.C,
            "DC",
            BCStyle.DC,
            EMAIL,
            BCStyle.EmailAddress);

    /** One part of a name. */
    public record Field(String name, String value) {}

    private Subjects() {}

    public static X500Name parse(String written) {
        if (written.length() > MAX_LENGTH) {
            throw new KeyboxException("A subject has at most " + MAX_LENGTH + " characters.");
        }
        String text = written.strip();
        return of(text.startsWith("/") ? slashed(text) : commaSeparated(text));
    }

    /** The most general field comes first. */
    public static X500Name of(List<Field> fields) {
        if (fields.isEmpty()) {
            throw new KeyboxException("The subject is empty.");
        }
        X500NameBuilder name = new X500NameBuilder();
        for (Field field : fields) {
            String known = FIELDS.keySet().stream()
                    .filter(each -> each.equalsIgnoreCase(field.name.matches("(?i)e|email") ? EMAIL : field.name))
                    .findFirst()
                    .orElseThrow(() -> new KeyboxException("A subject has no field '" + printable(field.name) + "'. "
                            + Suggestions.among(field.name, new TreeSet<>(FIELDS.keySet()))));
            String rule = switch (known) {
                case "C" -> "[A-Za-z]{2}";
                case "DC", EMAIL -> "[!-~]{1,128}";
                case "CN" -> "\\P{Cc}{1,64}";
                default -> "\\P{Cc}{1,128}";
            };
            if (!field.value.matches(rule)) {
                throw new KeyboxException("'" + printable(field.value) + "' cannot be the subject's " + known
                        + ". C has two letters, CN up to 64 characters and the others up to 128; DC and " + EMAIL
                        + " are ASCII.");
            }
            ASN1ObjectIdentifier type = requireNonNull(FIELDS.get(known));
            // The backslash keeps Bouncy Castle from reading a leading # as hexadecimal.
            name.addRDN(type, BCStyle.INSTANCE.stringToValue(type, "\\" + field.value));
        }
        return name.build();
    }

    private static List<Field> slashed(String text) {
        return Stream.of(text.substring(1).replaceFirst("(?<!\\\\)/$", "").split("(?<!\\\\)/(?=\\s*\\w+\\s*=)"))
                .map(part -> part.split("=", 2))
                .map(part -> new Field(
                        part[0].strip(), part.length == 2 ? part[1].strip().replaceAll("\\\\(.)", "$1") : ""))
                .toList();
    }

    private static List<Field> commaSeparated(String text) {
        try {
            List<Field> fields = new ArrayList<>();
            for (Rdn part : new LdapName(text).getRdns()) {
                if (part.size() > 1 || !(part.getValue() instanceof String value)) {
                    throw new InvalidNameException();
                }
                String[] withMail = value.split("(?i)/" + EMAIL + "=", 2);
                fields.add(new Field(part.getType(), withMail[0]));
                if (withMail.length == 2) {
                    fields.add(new Field(EMAIL, withMail[1]));
                }
            }
            return fields;
        } catch (InvalidNameException | IllegalArgumentException | IndexOutOfBoundsException e) {
            throw new KeyboxException(
                    "'" + printable(text)
                            + "' is not a subject such as CN=host,O=company,C=ch or /C=ch/O=company/CN=host."
                            + " In the first notation a comma or plus in a value takes a backslash.",
                    e);
        }
    }

    public static X500Name of(X500Principal principal) {
        return X500Name.getInstance(principal.getEncoded());
    }

    /** In OpenSSL's notation, and safe to print. */
    public static String text(X500Name name) {
        return parts(name)
                .map(part -> "/"
                        + FIELDS.entrySet().stream()
                                .filter(field -> field.getValue().equals(part.getType()))
                                .map(Map.Entry::getKey)
                                .findFirst()
                                .orElse(part.getType().getId())
                        + "=" + printable(value(part)))
                .collect(Collectors.joining());
    }

    public static String text(X500Principal principal) {
        return text(of(principal));
    }

    /** The most specific value of that field. */
    static Optional<String> field(X500Name name, ASN1ObjectIdentifier type) {
        return parts(name)
                .filter(part -> part.getType().equals(type))
                .map(Subjects::value)
                .reduce((earlier, later) -> later);
    }

    private static Stream<AttributeTypeAndValue> parts(X500Name name) {
        return Stream.of(name.getRDNs()).flatMap(part -> Stream.of(part.getTypesAndValues()));
    }

    private static String value(AttributeTypeAndValue part) {
        return part.getValue() instanceof ASN1String text
                ? text.getString()
                : part.getValue().toString();
    }

    /** Without the characters that would steer a terminal or break a log line. */
    public static String printable(String text) {
        return text.replaceAll("[\\p{Cc}\\p{Cf}\\p{Zl}\\p{Zp}]", "?");
    }

    public static String textOf(X509Certificate certificate) {
        return text(certificate.getSubjectX500Principal());
    }
}
