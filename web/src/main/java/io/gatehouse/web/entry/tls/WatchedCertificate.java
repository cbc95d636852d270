package io.gatehouse.web.entry.tls;

import io.gatehouse.config.model.CertificateSource;
import io.gatehouse.keybox.Credential;
import io.gatehouse.keybox.KeyboxException;
import io.gatehouse.keybox.passphrase.KeyAccess;
import io.gatehouse.keybox.pki.Subjects;
import io.gatehouse.keybox.reference.CredentialReference;
import java.security.cert.CertificateException;
import java.security.cert.X509Certificate;
import java.util.List;
import java.util.logging.Logger;

/** A certificate that follows its files, keybox entry or token. A replacement that cannot be served changes nothing. */
final class WatchedCertificate {
    private static final Logger LOG = Logger.getLogger(WatchedCertificate.class.getName());
    /** A mended permission or getter shows in no version. But unlocking takes its time, so not every look tries it. */
    private static final int LOOKS_BETWEEN_RETRIES = 5;

    /** Of a token, which may hold a PIN, only the scheme. */
    private final String name;

    private final CredentialReference reference;
    private volatile Credential current;
    private List<Object> served;
    private List<Object> refused = List.of();
    private int refusals;

    /** Throws {@link KeyboxException}. */
    WatchedCertificate(CertificateSource source) {
        name = source.certificate().replaceFirst("(?s)^(pkcs11:).*", "$1...");
        try {
            reference = CredentialReference.of(source, KeyAccess.ofProcess());
            served = reference.version();
            current = reference.read();
        } catch (KeyboxException e) {
            throw new KeyboxException("The TLS certificate " + name + " cannot be used: " + e.getMessage() + ".", e);
        }
    }

    Credential current() {
        return current;
    }

    boolean asksToken() {
        return reference.asksToken();
    }

    /** Runs {@code serve} once a replacement is current; that may refuse it by throwing. For one thread. */
    void look(Runnable serve) {
        Credential old = current;
        List<Object> version = List.of("unreadable");
        try {
            version = reference.version();
            if (version.equals(refused) && refusals > 1 && refusals % LOOKS_BETWEEN_RETRIES != 0) {
                refusals++;
                return;
            }
            if (!version.equals(served)) {
                replace(reference.read(), serve);
            }
            served = version;
            refused = List.of();
        } catch (RuntimeException e) {
            current = old;
            refusals = version.equals(refused) ? refusals + 1 : 1;
            refused = version;
            // The first look may have come between the writing of two files.
            if (refusals == 2) {
                LOG.severe("The changed TLS certificate " + name + " is refused; the one in service stays: "
                        + e.getMessage() + ".");
            }
        }
    }

    private void replace(Credential next, Runnable serve) {
        if (next.chain().equals(current.chain())) {
            return;
        }
        if (!isValid(next.certificate()) && isValid(current.certificate())) {
            throw new KeyboxException("it has expired, or is not valid yet");
        }
        current = next;
        serve.run();
        LOG.info("The changed TLS certificate " + name + " is served: " + Subjects.textOf(next.certificate()) + ".");
    }

    private static boolean isValid(X509Certificate certificate) {
        try {
            certificate.checkValidity();
            return true;
        } catch (CertificateException e) {
            return false;
        }
    }
}
