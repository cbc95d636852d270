package io.gatehouse.web.feature.login;

import static java.util.Objects.requireNonNull;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import java.io.IOException;
import java.security.GeneralSecurityException;
import java.security.cert.CertPath;
import java.security.cert.CertPathBuilder;
import java.security.cert.CertPathValidator;
import java.security.cert.CertPathValidatorException;
import java.security.cert.CertStore;
import java.security.cert.CollectionCertStoreParameters;
import java.security.cert.PKIXBuilderParameters;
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

    private final Set<TrustAnchor> anchors;
    private final List<X509CRL> revocationLists;
    private final int depth;
    private final Clock clock;
    private final Cache<List<X509Certificate>, Optional<String>> results = Caffeine.newBuilder()
            .executor(Runnable::run)
            .maximumSize(10_000)
            .expireAfterWrite(Duration.ofSeconds(30))
            .build();

    ChainCheck(List<X509Certificate> authorities, List<X509CRL> revocationLists, int depth, Clock clock) {
        this.anchors = authorities.stream()
                .map(authority -> new TrustAnchor(authority, null))
                .collect(Collectors.toSet());
        this.revocationLists = revocationLists;
        this.depth = depth;
        this.clock = clock;
    }

    /** Why the chain is not accepted; nothing if it is. */
    Optional<String> fault(List<X509Certificate> chain) {
        return requireNonNull(results.get(chain, this::check));
    }

    @SuppressWarnings("JavaUtilDate") // PKIX takes dates.
    private Optional<String> check(List<X509Certificate> chain) {
        try {
            X509CertSelector leaf = new X509CertSelector();
            leaf.setCertificate(chain.get(0));
            leaf.setExtendedKeyUsage(Set.of(CLIENT_AUTHENTICATION));
            PKIXBuilderParameters parameters = new PKIXBuilderParameters(anchors, leaf);
            parameters.setDate(Date.from(clock.instant()));
            parameters.setMaxPathLength(20);
            parameters.setRevocationEnabled(false);
            parameters.addCertStore(CertStore.getInstance(
                    "Collection",
                    new CollectionCertStoreParameters(Stream.concat(chain.stream(), revocationLists.stream())
                            .toList())));
            CertPath path =
                    CertPathBuilder.getInstance("PKIX").build(parameters).getCertPath();
            if (path.getCertificates().size() > depth) {
                return Optional.of("its chain is longer than " + depth);
            }
            if (!revocationLists.isEmpty()) {
                // Without a checker of our own, the runtime uses only the lists that it is given.
                parameters.setRevocationEnabled(true);
                CertPathValidator.getInstance("PKIX").validate(path, parameters);
            }
            return Optional.empty();
        } catch (CertPathValidatorException e) {
            return Optional.of(
                    e.getReason() == CertPathValidatorException.BasicReason.REVOKED
                            ? "it has been revoked"
                            : "there is no current revocation list for it");
        } catch (GeneralSecurityException | IOException e) {
            return Optional.of("it has expired, is not for clients, or is not from a trusted authority");
        }
    }
}
