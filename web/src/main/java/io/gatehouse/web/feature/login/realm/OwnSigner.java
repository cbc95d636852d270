package io.gatehouse.web.feature.login.realm;

import io.gatehouse.keybox.Credential;
import io.gatehouse.persistence.keys.RotatingKeys;
import io.gatehouse.realm.token.TokenAssembler;
import io.gatehouse.tokens.Signers;
import java.security.cert.X509Certificate;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Collectors;

/** Follows the gateway's own signing key through its rotations. */
final class OwnSigner {
    private record Trust(List<X509Certificate> certificates, Set<String> ids) {}

    private record Made(Credential key, TokenAssembler assembler) {}

    private final RotatingKeys keys;
    private volatile Trust trust = new Trust(List.of(), Set.of());

    OwnSigner(RotatingKeys keys) {
        this.keys = keys;
    }

    /** An assembler that is made anew whenever another key signs. */
    Supplier<TokenAssembler> following(Function<Credential, TokenAssembler> maker) {
        Function<Credential, Made> make = key -> new Made(key, maker.apply(key));
        AtomicReference<Made> latest = new AtomicReference<>(make.apply(keys.signer()));
        return () -> {
            Credential key = keys.signer();
            Made made = Objects.requireNonNull(latest.get());
            if (!made.key.equals(key)) {
                made = make.apply(key);
                latest.set(made);
            }
            keys.signsFor(made.assembler.timeToLive());
            return made.assembler;
        };
    }

    boolean trusts(String signerId) {
        List<X509Certificate> certificates = keys.verifierCertificates();
        Trust known = trust;
        if (!known.certificates.equals(certificates)) {
            known = new Trust(
                    certificates,
                    certificates.stream().map(Signers::fingerprint).collect(Collectors.toSet()));
            trust = known;
        }
        return known.ids.contains(signerId);
    }
}
