package io.gatehouse.keybox.store;

import io.gatehouse.keybox.KeyboxException;
import io.gatehouse.keybox.pki.Subjects;
import io.gatehouse.keybox.store.KeyboxSettings.Attribute;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.bouncycastle.asn1.x500.X500Name;
import org.bouncycastle.util.IPAddress;

/** Subjects made from the defaults in keybox.conf. */
record DefaultSubject(KeyboxSettings settings) {
    X500Name ofHost() {
        return named(host());
    }

    X500Name named(String commonName) {
        return of(fields(commonName).stream());
    }

    /** Lets the operator accept the subject, or type another field by field. */
    X500Name confirmed(X500Name subject, Operator operator) {
        String answer = operator.ask("Use the subject " + Subjects.text(subject) + "? (y, n, or i to type it)")
                .orElse("y");
        if (answer.equalsIgnoreCase("i")) {
            return of(fields(host()).stream()
                    .map(field -> operator.ask(field.name() + " [" + field.value() + "] (a dot for none)")
                            .filter(typed -> !typed.isEmpty())
                            .map(typed -> new Subjects.Field(field.name(), typed.equals(".") ? "" : typed))
                            .orElse(field)));
        }
        if (!answer.matches("(?i)y|yes|")) {
            throw new KeyboxException("Not confirmed, so nothing was changed.");
        }
        return subject;
    }

    private static X500Name of(Stream<Subjects.Field> fields) {
        return Subjects.of(fields.filter(field -> !field.value().isEmpty()).toList());
    }

    private List<Subjects.Field> fields(String commonName) {
        if (commonName.isBlank()) {
            throw new KeyboxException("The common name is empty.");
        }
        return List.of(
                new Subjects.Field("C", settings.text(Attribute.COUNTRY)),
                new Subjects.Field("ST", settings.text(Attribute.STATE)),
                new Subjects.Field("L", settings.text(Attribute.LOCALITY)),
                new Subjects.Field("O", given(Attribute.ORGANIZATION).orElseGet(this::company)),
                new Subjects.Field("OU", settings.text(Attribute.UNIT)),
                new Subjects.Field("OU", settings.text(Attribute.SUBUNIT)),
                new Subjects.Field("CN", commonName));
    }

    /** From host.company.tld. */
    private String company() {
        String[] parts = host().split("\\.", -1);
        return parts.length >= 3 && !IPAddress.isValid(host()) ? parts[parts.length - 2] : "company";
    }

    private String host() {
        return given(Attribute.COMMON_NAME).orElseGet(() -> {
            try {
                InetAddress own = InetAddress.getLocalHost();
                return own.getCanonicalHostName().equals(own.getHostAddress())
                        ? own.getHostName()
                        : own.getCanonicalHostName();
            } catch (UnknownHostException e) {
                return "localhost";
            }
        });
    }

    private Optional<String> given(Attribute attribute) {
        return Optional.of(settings.text(attribute)).filter(value -> !value.isEmpty());
    }
}
