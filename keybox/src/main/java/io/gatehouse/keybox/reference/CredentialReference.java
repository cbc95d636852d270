package io.gatehouse.keybox.reference;

import io.gatehouse.config.model.CertificateSource;
import io.gatehouse.keybox.Credential;
import io.gatehouse.keybox.KeyReference;
import io.gatehouse.keybox.KeyboxException;
import io.gatehouse.keybox.passphrase.KeyAccess;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.List;
import java.util.stream.Stream;

/** A key and its certificates, which may lie in different places. Every fault is a {@link KeyboxException}. */
public record CredentialReference(KeyReference key, List<KeyReference> certificates) {
    public static CredentialReference of(CertificateSource source, KeyAccess access) {
        return new CredentialReference(
                KeyReferences.parse(source.key(), source.base(), access),
                Stream.concat(Stream.of(source.certificate()), source.chain().stream())
                        .map(written -> KeyReferences.parse(written, source.base(), access))
                        .toList());
    }

    public Credential read() {
        return Credential.of(
                key.privateKey(),
                certificates.stream().flatMap(each -> each.chain().stream()).toList());
    }

    public List<Path> files() {
        return Stream.concat(Stream.of(key), certificates.stream())
                .map(KeyReference::file)
                .toList();
    }

    /** Whether {@link #version} has to ask an HSM, which may be slow. */
    public boolean asksToken() {
        return certificates.stream().anyMatch(TokenReference.class::isInstance);
    }

    /** Equal for as long as nothing has been replaced. It unlocks no key, so it can be asked for often. */
    public List<Object> version() {
        return Stream.<Object>concat(
                        files().stream().map(CredentialReference::state),
                        certificates.stream()
                                .filter(TokenReference.class::isInstance)
                                .map(KeyReference::chain))
                .toList();
    }

    private static String state(Path file) {
        try {
            BasicFileAttributes attributes = Files.readAttributes(file, BasicFileAttributes.class);
            return attributes.fileKey() + " " + attributes.lastModifiedTime() + " " + attributes.size();
        } catch (IOException e) {
            return "missing";
        }
    }
}
