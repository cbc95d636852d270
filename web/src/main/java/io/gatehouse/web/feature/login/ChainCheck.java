package io.gatehouse.web.feature.login;

import static java.util.Objects.requireNonNull;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import java.io.IOException;
import java.security.GeneralSecurityException;
import java.security.cert.CertPathBuilder;
import java.security.cert.CertPathValidator;
import java.security.cert.CertPathValidatorException;
import java.security.cert.CertStore;
import java.security.cert.CertificateFactory;
import java.security.cert.CollectionCertStoreParameters;
import java.security.cert.PKIXBuilderParameters;
import java.security.cert.PKIXCertPathBuilderResult;
import java.security.cert.PKIXParameters;
import java.security.cert.TrustAnchor;
import java.security.cert.X509CRL;
import java.security.cert.X509CertSelector;
import java.security.cert.X509Certificate;
import java.time.Clock;
import java.time.Duration;
import java.util.Date;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Checks a client's certificate: chain, validity, purpose, depth and revocation. Nothing is fetched from anywhere. */
final class ChainCheck {
    private static final String CLIENT_AUTHENTICATION = "1.3.6.1.5.5.7.3.2";
    private static final String REVOKED = "it has been revoked";
    private static final String NO_LIST = "there is no current revocation list for it";

    private final List<X509Certificate> authorities;
    private final List<X509Certificate> highest;
    private final List<X509CRL> revocationLists;
    private final int depth;
    private final Clock clock;
    private final Cache<List<X509Certificate>, Optional<String>> results = Caffeine.newBuilder()
            .executor(Runnable::run)
            .maximumSize(10_000)
            .expireAfterWrite(Duration.ofSeconds(30))
            .build();

    ChainCheck(List<X509Certificate> authorities, List<X509CRL> revocationLists, int depth, Clock clock) {
        this.authorities = authorities;
        this.highest = authorities.stream()
                .filter(authority -> hasIssued(authority, authority)
                        || authorities.stream().noneMatch(other -> hasIssued(other, authority)))
                .toList();
        this.revocationLists = revocationLists;
        this.depth = depth;
        this.clock = clock;
    }

    /** Why the chain is not accepted; nothing if it is. */
    Optional<String> fault(List<X509Certificate> chain) {
        return requireNonNull(results.get(chain, this::check));
    }

    private Optional<String> check(List<X509Certificate> chain) {
        try {
            List<X509Certificate> path = pathToHighest(chain);
            // Depth and the demand for revocation lists end at the nearest authority that the operator has named.
            int nearest = (int)
                    path.stream().takeWhile(each -> !authorities.contains(each)).count();
            if (nearest > depth) {
                return Optional.of("its chain is longer than " + depth);
            }
            if (!revocationLists.isEmpty()) {
                PKIXParameters parameters = new PKIXParameters(Set.of(new TrustAnchor(path.get(nearest), null)));
                parameters.setDate(now());
                parameters.addCertStore(store(chain));
                // Without a checker of our own, the runtime uses only the lists that it is given.
                CertPathValidator.getInstance("PKIX")
                        .validate(
                                CertificateFactory.getInstance("X.509").generateCertPath(path.subList(0, nearest)),
                                parameters);
            }
            return path.stream()
                    .skip(nearest)
                    .flatMap(authority -> revocationFault(authority).stream())
                    .findFirst();
        } catch (CertPathValidatorException e) {
            return Optional.of(e.getReason() == CertPathValidatorException.BasicReason.REVOKED ? REVOKED : NO_LIST);
        } catch (GeneralSecurityException | IOException e) {
            return Optional.of("it has expired, is not for clients, or is not from a trusted authority");
        }
    }

    /** From the client's certificate to an authority whose issuer is not in the file, both included. */
    private List<X509Certificate> pathToHighest(List<X509Certificate> chain)
            throws GeneralSecurityException, IOException {
        X509CertSelector leaf = new X509CertSelector();
        leaf.setCertificate(chain.get(0));
        leaf.setExtendedKeyUsage(Set.of(CLIENT_AUTHENTICATION));
        // PKIX does not look at an anchor's dates.
        X509CertSelector current = new X509CertSelector();
        current.setCertificateValid(now());
        PKIXBuilderParameters parameters = new PKIXBuilderParameters(
                highest.stream()
                        .filter(current::match)
                        .map(authority -> new TrustAnchor(authority, null))
                        .collect(Collectors.toSet()),
                leaf);
        parameters.setDate(now());
        parameters.setMaxPathLength(20);
        parameters.setRevocationEnabled(false);
        parameters.addCertStore(store(chain));
        PKIXCertPathBuilderResult built =
                (PKIXCertPathBuilderResult) CertPathBuilder.getInstance("PKIX").build(parameters);
        return Stream.concat(
                        built.getCertPath().getCertificates().stream().map(X509Certificate.class::cast),
                        Stream.of(built.getTrustAnchor().getTrustedCert()))
                .toList();
    }

    /** For an authority in the file, its issuer's list is optional. One that is given counts, and must be current. */
    @SuppressWarnings("JavaUtilDate") // Revocation lists give dates.
    private Optional<String> revocationFault(X509Certificate authority) {
        List<X509CRL> lists = revocationLists.stream()
                .filter(list -> list.getIssuerX500Principal().equals(authority.getIssuerX500Principal()))
                .toList();
        if (lists.stream().anyMatch(list -> list.isRevoked(authority))) {
            return Optional.of(REVOKED);
        }
        boolean outdated = !lists.isEmpty()
                && lists.stream().map(X509CRL::getNextUpdate).allMatch(due -> due != null && due.before(now()));
        return outdated ? Optional.of(NO_LIST) : Optional.empty();
    }

    private CertStore store(List<X509Certificate> chain) throws GeneralSecurityException {
        return CertStore.getInstance(
                "Collection",
                new CollectionCertStoreParameters(Stream.of(chain, authorities, revocationLists)
                        .flatMap(List::stream)
                        .toList()));
    }

    @SuppressWarnings("JavaUtilDate") // PKIX takes dates.
    private Date now() {
        return Date.from(clock.instant());
    }

    private static boolean hasIssued(X509Certificate issuer, X509Certificate subject) {
        if (!issuer.getSubjectX500Principal().equals(subject.getIssuerX500Principal())) {
            return false;
        }
        try {
            subject.verify(issuer.getPublicKey());
            return true;
        } catch (GeneralSecurityException anotherKey) {
            return false;
        }
    }
}
