package io.gatehouse.keybox.store;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.gatehouse.keybox.Pem;
import io.gatehouse.keybox.format.KeyStores;
import java.security.cert.X509Certificate;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * A slot's trusted certificates. Each has a file in {@code truststore/}. All are in {@code truststore.<format>}, and
 * those that were imported with one label, its group, are also in {@code <group>_truststore.<format>}.
 */
record TrustStore(Slot slot) {
    private static final String NAME = "truststore";
    private static final String PEM = ".pem";

    SortedMap<String, X509Certificate> byLabel() {
        SortedMap<String, X509Certificate> found = new TreeMap<>();
        slot.files(NAME).stream()
                .filter(file -> file.endsWith(PEM))
                .map(file -> file.substring(0, file.length() - PEM.length()))
                .filter(Names::isValid)
                .forEach(
                        label -> found.put(label, slot.certificates(file(label)).get(0)));
        return found;
    }

    SortedMap<String, X509Certificate> ofGroup(String group) {
        SortedMap<String, X509Certificate> found = byLabel();
        found.keySet().removeIf(label -> !groupOf(label).equals(group));
        return found;
    }

    String groupOf(String label) {
        return slot.note("trust." + label).orElseGet(() -> label.replaceFirst("(?<=\\D)\\d+$", ""));
    }

    boolean has(String label) {
        return slot.has(file(label));
    }

    static String file(String label) {
        return NAME + "/" + label + PEM;
    }

    /** The PEM store of a group, or of the whole slot if the group is empty. */
    static String store(String group) {
        return base(group) + PEM;
    }

    private static String base(String group) {
        return group.isEmpty() ? NAME : group + "_" + NAME;
    }

    /** The group's name with the first number that is free. */
    String freeLabel(String group) {
        return IntStream.iterate(1, number -> number + 1)
                .mapToObj(number -> Names.require("a label", group + number))
                .filter(label ->
                        !has(label) && !slot.has(label, LabelFile.CERTIFICATE) && !slot.has(label, LabelFile.REQUEST))
                .findFirst()
                .orElseThrow();
    }

    /** Call {@link #writeStores} afterwards. */
    void put(String label, String group, X509Certificate certificate) {
        slot.note("trust." + label, group);
        write(
                NAME + "/" + label,
                "pem",
                PEM,
                () -> Pem.write(List.of(certificate)).getBytes(US_ASCII));
        write(NAME + "/" + label, "der", ".der", () -> Pem.der(certificate));
    }

    /** Call {@link #writeStores} afterwards. */
    void remove(String label) {
        slot.note("trust." + label, "");
        Stream.of(PEM, ".der").forEach(ending -> slot.deleteFile(NAME + "/" + label + ending));
    }

    /** Those of this group, and those of the whole slot. */
    void writeStores(String group) {
        writeStores(base(group), ofGroup(group));
        writeStores(NAME, byLabel());
    }

    private void writeStores(String base, SortedMap<String, X509Certificate> members) {
        Set<X509Certificate> distinct = new LinkedHashSet<>();
        members.values().removeIf(certificate -> !distinct.add(certificate));
        if (members.isEmpty()) {
            Stream.of(PEM, ".jks", ".p12").forEach(ending -> slot.deleteFile(base + ending));
            return;
        }
        write(base, "pem", PEM, () -> Pem.write(List.copyOf(distinct)).getBytes(US_ASCII));
        write(base, "jks", ".jks", () -> KeyStores.ofTrusted("JKS", members));
        write(base, "pkcs12", ".p12", () -> KeyStores.ofTrusted("PKCS12", members));
    }

    private void write(String base, String format, String ending, Supplier<byte[]> content) {
        if (slot.settings().writes(format)) {
            slot.write(base + ending, content.get(), slot.publicPermissions());
        } else {
            slot.deleteFile(base + ending);
        }
    }
}
