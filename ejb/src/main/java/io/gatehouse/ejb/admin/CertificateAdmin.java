package io.gatehouse.ejb.admin;

import io.gatehouse.config.diagnostic.InvalidValueException;
import io.gatehouse.config.edit.Site;
import io.gatehouse.config.edit.Sites;
import io.gatehouse.ejb.AcmeSettings;
import io.gatehouse.ejb.KeyManager;
import io.gatehouse.keybox.Certificates;
import io.gatehouse.keybox.Credential;
import io.gatehouse.keybox.format.KeyFile;
import io.gatehouse.keybox.format.PassphraseSource;
import io.gatehouse.keybox.pki.Subjects;
import io.gatehouse.persistence.acme.AcmeStore;
import io.gatehouse.persistence.acme.ListenerCertificates;
import jakarta.annotation.security.RolesAllowed;
import jakarta.ejb.EJB;
import jakarta.ejb.Stateless;
import jakarta.ejb.TransactionManagement;
import jakarta.ejb.TransactionManagementType;
import java.security.cert.X509Certificate;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** The certificates of the gateway's own listeners. No private key leaves it. */
@Stateless
@TransactionManagement(TransactionManagementType.BEAN)
@RolesAllowed(AdminBean.ADMIN)
public class CertificateAdmin extends AdminBean {
    /** What this node serves. {@code fits} is false if browsers would refuse it for that name. */
    public record Served(
            String host,
            String subject,
            String issuer,
            Instant ends,
            String sha256,
            boolean fits,
            boolean selfSigned) {}

    /** {@code state} is in words. */
    public record Added(String name, boolean byAcme, String state) {}

    @EJB
    KeyManager keys;

    @EJB
    ConfigurationAdmin configurations;

    @RolesAllowed({ADMIN, AUDITOR})
    public boolean hasOwnListeners() {
        return installation.settings().listeners().own();
    }

    @RolesAllowed({ADMIN, AUDITOR})
    public String authority() {
        return installation.settings().certificates().authority().directory().toString();
    }

    /** For the configuration's hosts and aliases, and each name that has been given a certificate. */
    @RolesAllowed({ADMIN, AUDITOR})
    public List<Served> served() {
        Sites sites = new Sites(configurations.workspace().files());
        return Stream.of(
                        sites.list().stream()
                                .filter(site -> !site.isLoneFile())
                                .flatMap(site ->
                                        Stream.concat(Stream.of(site.host()), sites.aliases(site.host()).stream())),
                        installation.settings().certificates().authority().domains().stream(),
                        entries().stream().map(ListenerCertificates.Entry::name),
                        sites.list().stream().filter(Site::isLoneFile).map(any -> "localhost"))
                .flatMap(names -> names)
                .distinct()
                .sorted()
                .flatMap(host ->
                        keys.certificateWatch().servedFor(host).map(certificate -> served(host, certificate)).stream())
                .toList();
    }

    private static Served served(String host, X509Certificate certificate) {
        List<String> names = Certificates.hostNames(certificate);
        return new Served(
                host,
                names.isEmpty() ? Subjects.textOf(certificate) : String.join(", ", names),
                Subjects.text(certificate.getIssuerX500Principal()),
                Certificates.end(certificate),
                Certificates.fingerprint(certificate),
                Certificates.end(certificate).isAfter(Instant.now())
                        && (names.contains(host) || names.contains(host.replaceFirst("^[^.]+", "*"))),
                Certificates.isIssuedBy(certificate, certificate));
    }

    @RolesAllowed({ADMIN, AUDITOR})
    public List<Added> added() {
        List<AcmeStore.Entry> orders =
                new AcmeStore(database().pool(), database().keys().dataKey(AcmeStore.KEY), authority()).entries();
        return entries().stream()
                .map(entry -> new Added(
                        entry.name(),
                        entry.isOrder(),
                        entry.isOrder()
                                ? orders.stream()
                                        .filter(order -> order.domain().equals(entry.name()))
                                        .findFirst()
                                        .map(CertificateAdmin::stateOf)
                                        .orElse("Being ordered.")
                                : "Uploaded. It ends at "
                                        + Certificates.end(entry.certificates().get(0)) + "."))
                .toList();
    }

    private static String stateOf(AcmeStore.Entry order) {
        Instant due = Instant.ofEpochSecond(order.due().getEpochSecond());
        if (order.attempts() > 1) {
            return "Ordering fails, and the gateway's log says why. Does port 80 of this name lead here? The next attempt is at "
                    + due + ".";
        }
        return order.chain().isEmpty() || order.attempts() > 0
                ? "Being ordered."
                : "Issued. It is renewed at " + due + ".";
    }

    /** {@code content} has the key and the chain, as PEM or PKCS#12. Returns the name under which it is kept. */
    public String upload(byte[] content, Optional<String> passphrase) {
        KeyFile file = KeyFile.parse(content, "The file", PassphraseSource.with(passphrase));
        Credential credential = Credential.of(file.unlock().key(), file.requireCertificates());
        X509Certificate leaf = credential.certificate();
        String name = Certificates.hostNames(leaf).stream()
                .findFirst()
                .orElseThrow(
                        () -> new InvalidValueException("The certificate has no host among its alternative names."));
        if (Instant.now().isAfter(Certificates.end(leaf)) || Instant.now().isBefore(Certificates.start(leaf))) {
            throw new InvalidValueException("The certificate has expired, or is not valid yet.");
        }
        if (!(leaf.getPublicKey() instanceof java.security.interfaces.RSAPublicKey rsa
                ? rsa.getModulus().bitLength() >= 2048
                : leaf.getPublicKey() instanceof java.security.interfaces.ECPublicKey ec
                        && ec.getParams().toString().matches(".*secp(256|384)r1.*"))) {
            throw new InvalidValueException(
                    "Browsers need an RSA key of at least 2048 bits, or an EC key on P-256 or P-384.");
        }
        put(name, Optional.of(credential));
        audit("Uploaded a certificate", name, "SHA-256 " + Certificates.fingerprint(leaf));
        return name;
    }

    public String order(String typedName, boolean agreed) {
        String name = AcmeSettings.domain(typedName.strip());
        if (!agreed) {
            throw new InvalidValueException(
                    "Ordering a certificate means agreeing to the terms of the authority at " + authority() + ".");
        }
        put(name, Optional.empty());
        audit("Ordered a certificate", name, "From " + authority());
        return name;
    }

    private void put(String name, Optional<Credential> uploaded) {
        if (!hasOwnListeners()) {
            throw new InvalidValueException(
                    "This server uses the container's listeners, which have their own certificate.");
        }
        if (entries().stream().filter(entry -> !entry.name().equals(name)).count() >= AcmeSettings.MAX_DOMAINS) {
            throw new InvalidValueException("There can be " + AcmeSettings.MAX_DOMAINS + " certificates.");
        }
        ListenerCertificates.in(database()).put(name, uploaded);
    }

    /** False if there is none of that name. */
    public boolean remove(String name) {
        boolean removed = ListenerCertificates.in(database()).remove(name);
        if (removed) {
            audit("Removed a certificate", name, "");
        }
        return removed;
    }

    private List<ListenerCertificates.Entry> entries() {
        return ListenerCertificates.entries(database().pool());
    }
}
