package io.gatehouse.keybox.store;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.gatehouse.keybox.Certificates;
import io.gatehouse.keybox.Credential;
import io.gatehouse.keybox.KeyboxException;
import io.gatehouse.keybox.Pem;
import io.gatehouse.keybox.format.KeyFile;
import io.gatehouse.keybox.format.PassphraseSource;
import io.gatehouse.keybox.pki.CertificateRequest;
import io.gatehouse.keybox.store.KeyboxSettings.Attribute;
import java.nio.file.Path;
import java.security.cert.X509Certificate;
import java.util.List;
import java.util.Optional;
import java.util.SortedMap;
import java.util.SortedSet;
import java.util.TreeMap;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The folder of a slot. Its keys are in files too, or in a token. */
final class Slot {
    private static final String NOTES = ".slot";
    private static final String NOTES_FORMAT = "# Gatehouse keybox slot, format 1";

    private final KeyboxTransaction work;
    private final String name;
    /** What the files do not tell: who has access, and with which label a certificate came to be trusted. */
    private final SortedMap<String, String> notes = new TreeMap<>();

    private final KeyStorage keys;
    private boolean notesChanged;

    Slot(KeyboxTransaction work, String name) {
        this.work = work;
        this.name = name;
        this.keys = settings()
                .token(name)
                .<KeyStorage>map(address -> new TokenKeys(this, address))
                .orElseGet(() -> new FileKeys(this));
        List<String> lines = read(NOTES)
                .map(bytes -> new String(bytes, UTF_8).lines().toList())
                .orElse(List.of(NOTES_FORMAT));
        if (!lines.contains(NOTES_FORMAT)) {
            throw new KeyboxException(path(NOTES) + " is damaged, or from a later version of Gatehouse.");
        }
        lines.stream()
                .map(line -> line.split("=", 2))
                .filter(pair -> pair.length == 2)
                .forEach(pair -> notes.put(pair[0], pair[1]));
    }

    String name() {
        return name;
    }

    KeyboxTransaction work() {
        return work;
    }

    KeyboxSettings settings() {
        return work.box().settings();
    }

    KeyStorage keys() {
        return keys;
    }

    /** For what only keys in files can do. */
    FileKeys fileKeys(String action) {
        if (keys instanceof FileKeys inFiles) {
            return inFiles;
        }
        throw new KeyboxException("The keys of the slot '" + name + "' never leave their HSM, and none enters it, so "
                + action + " is not possible.");
    }

    TrustStore trust() {
        return new TrustStore(this);
    }

    Grants grants(String label) {
        return new Grants(this, label);
    }

    Path path(String file) {
        return work.box().folder().resolve(name).resolve(file);
    }

    Path path(String label, LabelFile part) {
        return path(label + part.ending);
    }

    SortedSet<String> files(String subfolder) {
        return work.draft().files(subfolder.isEmpty() ? name : name + "/" + subfolder);
    }

    /** The labels that have this file. */
    List<String> labels(LabelFile part) {
        return files("").stream()
                .filter(file -> file.endsWith(part.ending))
                .map(file -> file.substring(0, file.length() - part.ending.length()))
                .filter(Names::isValid)
                .toList();
    }

    boolean has(String file) {
        return work.draft().exists(name + "/" + file);
    }

    boolean has(String label, LabelFile part) {
        return has(label + part.ending);
    }

    /** Whether the label has a key or a request. */
    boolean isTaken(String label) {
        return Stream.of(LabelFile.KEY, LabelFile.NEW_KEY, LabelFile.STORE, LabelFile.REQUEST)
                        .anyMatch(part -> has(label, part))
                || keys.certificate(label).isPresent();
    }

    boolean isAuthority(String label) {
        return has(label, LabelFile.REVOKED);
    }

    Optional<byte[]> read(String file) {
        return work.draft().read(name + "/" + file);
    }

    Optional<byte[]> read(String label, LabelFile part) {
        return read(label + part.ending);
    }

    /** None if there is no such file. */
    List<X509Certificate> certificates(String file) {
        return read(file)
                .map(bytes -> KeyFile.parse(bytes, path(file).toString(), PassphraseSource.with(Optional.empty()))
                        .requireCertificates())
                .orElse(List.of());
    }

    Optional<CertificateRequest> request(String label) {
        return read(label, LabelFile.REQUEST)
                .map(bytes -> CertificateRequest.read(
                        bytes, path(label, LabelFile.REQUEST).toString()));
    }

    /** The label's certificate and its issuers; empty if it has none. */
    List<X509Certificate> chain(String label) {
        List<X509Certificate> issuers = certificates(label + LabelFile.CHAIN.ending);
        return keys.certificate(label)
                .map(leaf -> Certificates.chain(
                        leaf, issuers.isEmpty() ? trust().byLabel().values() : issuers))
                .orElse(List.of());
    }

    /** Makes the key the label's active one, under this chain. */
    void activate(String label, Credential credential) {
        keys.activate(label, credential);
        write(
                label,
                LabelFile.CERTIFICATE,
                () -> Pem.write(List.of(credential.certificate())).getBytes(US_ASCII));
        write(label, LabelFile.CERTIFICATE_DER, () -> Pem.der(credential.certificate()));
        write(label, LabelFile.CHAIN, () -> Pem.write(credential.chain()).getBytes(US_ASCII));
    }

    /** A format that is switched off is removed, so that no stale copy stays. */
    void write(String label, LabelFile part, Supplier<byte[]> content) {
        if (settings().writes(part.format)) {
            write(label + part.ending, content.get(), grants(label).permissions(part));
        } else {
            delete(label, part);
        }
    }

    void write(String file, byte[] content, Permissions permissions) {
        work.draft().write(name + "/" + file, content, permissions);
    }

    Permissions publicPermissions() {
        return Permissions.of(settings().mode(Attribute.TRUST_ACCESS));
    }

    void delete(String label, LabelFile... parts) {
        Stream.of(parts).forEach(part -> deleteFile(label + part.ending));
    }

    void deleteFile(String file) {
        work.draft().delete(name + "/" + file);
    }

    Optional<String> note(String key) {
        return Optional.ofNullable(notes.get(key));
    }

    /** An empty value removes the note. */
    void note(String key, String value) {
        notesChanged |= !value.equals(notes.getOrDefault(key, ""));
        notes.put(key, value);
        notes.remove(key, "");
    }

    void saveNotes() {
        if (notesChanged && notes.isEmpty()) {
            deleteFile(NOTES);
        } else if (notesChanged) {
            String lines = notes.entrySet().stream().map(note -> note + "\n").collect(Collectors.joining());
            write(NOTES, (NOTES_FORMAT + "\n" + lines).getBytes(UTF_8), publicPermissions());
        }
    }
}
