package io.gatehouse.launcher.keybox;

import io.gatehouse.keybox.Certificates;
import io.gatehouse.keybox.pki.AlternativeNames;
import io.gatehouse.keybox.pki.Profile;
import io.gatehouse.keybox.pki.Subjects;
import io.gatehouse.keybox.store.Inventory;
import io.gatehouse.keybox.store.KeyboxEntry;
import jakarta.json.Json;
import jakarta.json.JsonArrayBuilder;
import jakarta.json.JsonBuilderFactory;
import jakarta.json.JsonObjectBuilder;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;

/** The keybox's entries for people, and as JSON. */
final class EntryText {
    private EntryText() {}

    static String forPeople(KeyboxEntry entry) {
        String heading = switch (entry.kind()) {
            case OWN -> "Own certificate";
            case TRUSTED -> "Trusted certificate";
            case REQUEST -> "Request, waiting for its certificate";
            case KEY -> "Key without a certificate";
            case AUTHORITY -> "Certificate of the CA";
        };
        return heading + "\n"
                + entry.certificate()
                        .map(certificate -> Inventory.describe(entry.slot(), entry.label(), certificate))
                        .orElse("Slot/Label  : " + entry.slot() + " / " + entry.label()
                                + (entry.subject().isEmpty() ? "" : "\nSubject     : " + entry.subject()))
                + entry.files().stream().map(file -> "\nFile        : " + file).collect(Collectors.joining())
                + (entry.access().isEmpty() ? "" : "\nAccess      : " + String.join(", ", entry.access()))
                + "\n";
    }

    /** An object with the format's version and the entries. */
    static JsonObjectBuilder json(List<KeyboxEntry> entries, Instant now) {
        JsonBuilderFactory json = Json.createBuilderFactory(Map.of());
        JsonArrayBuilder list = json.createArrayBuilder();
        for (KeyboxEntry entry : entries) {
            JsonObjectBuilder object = json.createObjectBuilder()
                    .add("slot", entry.slot())
                    .add("label", entry.label())
                    .add("kind", entry.kind().name().toLowerCase(Locale.ROOT))
                    .add("subject", entry.subject());
            entry.certificate()
                    .ifPresent(certificate -> object.add("issuer", Subjects.text(certificate.getIssuerX500Principal()))
                            .add(
                                    "alternativeNames",
                                    json.createArrayBuilder(Profile.of(certificate).alternativeNames().stream()
                                            .map(AlternativeNames::text)
                                            .toList()))
                            .add(
                                    "serial",
                                    certificate.getSerialNumber().toString(16).toUpperCase(Locale.ROOT))
                            .add("sha256", Certificates.fingerprint(certificate))
                            .add("notBefore", Certificates.start(certificate).toString())
                            .add("notAfter", Certificates.end(certificate).toString())
                            .add(
                                    "daysLeft",
                                    Math.floorDiv(
                                            Duration.between(now, Certificates.end(certificate))
                                                    .toSeconds(),
                                            Duration.ofDays(1).toSeconds())));
            list.add(object.add(
                            "files",
                            json.createArrayBuilder(
                                    entry.files().stream().map(Path::toString).toList()))
                    .add("access", json.createArrayBuilder(entry.access())));
        }
        return json.createObjectBuilder().add("format", 1).add("entries", list);
    }
}
