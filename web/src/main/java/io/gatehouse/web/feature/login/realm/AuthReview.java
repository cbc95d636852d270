package io.gatehouse.web.feature.login.realm;

import io.gatehouse.config.auth.AuthConfig;
import io.gatehouse.config.auth.RealmConfig;
import io.gatehouse.config.diagnostic.Diagnostics;
import io.gatehouse.config.diagnostic.Location;
import io.gatehouse.ejb.identity.IdentitySources;
import io.gatehouse.ejb.identity.KeyObjects;
import io.gatehouse.keybox.Credential;
import io.gatehouse.keybox.KeyboxException;
import io.gatehouse.keybox.pki.SelfSigned;
import java.util.stream.Stream;

/** Finds at load the faults of auth.xml that only keys and drivers can show. */
public final class AuthReview {
    private AuthReview() {}

    public static void run(AuthConfig auth, Diagnostics diagnostics) {
        long errors = diagnostics.errorCount();
        auth.keys()
                .forEach((name, key) -> report(key.location(), "<KeyObject> '" + name + "'", diagnostics, () -> {
                    Stream.concat(Stream.of(key.certificate()), key.privateKey().stream())
                            .forEach(reference -> diagnostics.dependsOn(
                                    KeyObjects.reference(auth, key, reference).file()));
                    KeyObjects.certificate(auth, name);
                }));
        if (diagnostics.errorCount() == errors) {
            auth.assemblers()
                    .forEach(assembler -> report(
                            assembler.location(),
                            "<TokenAssembler> '" + assembler.name() + "'",
                            diagnostics,
                            () ->
                                    // A throwaway key of the same type stands in for the gateway's own, which is in the
                                    // database.
                                    Assemblers.build(
                                            assembler,
                                            assembler
                                                    .signer()
                                                    .map(name -> KeyObjects.credential(auth, name))
                                                    .orElseGet(() -> StandIn.KEY))));
        }
        auth.realms().values().forEach(realm -> reviewSources(auth, realm, diagnostics));
        auth.realms()
                .values()
                .forEach(realm -> realm.database()
                        .ifPresent(database -> report(
                                database.location(RealmConfig.CONNECT_STRING),
                                "<UserDatabase>: connectString",
                                diagnostics,
                                () -> RealmBuilder.address(database).stream()
                                        .flatMap(address -> address.warnings().stream())
                                        .forEach(warning -> diagnostics.warning(
                                                database.location(RealmConfig.CONNECT_STRING),
                                                "<UserDatabase>: " + warning)))));
    }

    private static void reviewSources(AuthConfig auth, RealmConfig realm, Diagnostics diagnostics) {
        realm.directory()
                .ifPresent(directory -> report(directory.location(), "<LdapDirectory>", diagnostics, () -> {
                    IdentitySources.caFile(auth, directory.settings())
                            .ifPresent(file -> diagnostics.dependsOn(file.file()));
                    IdentitySources.of(auth, directory);
                }));
        realm.providers()
                .forEach((name, provider) ->
                        report(provider.location(), "<" + provider.element() + "> '" + name + "'", diagnostics, () -> {
                            IdentitySources.caFile(auth, provider.settings())
                                    .ifPresent(file -> diagnostics.dependsOn(file.file()));
                            IdentitySources.metadataFile(auth, provider).ifPresent(diagnostics::dependsOn);
                            IdentitySources.openForCheck(auth, realm, provider);
                        }));
    }

    private static void report(Location location, String owner, Diagnostics diagnostics, Runnable attempt) {
        try {
            attempt.run();
        } catch (KeyboxException | IllegalArgumentException e) {
            diagnostics.error(location, owner + ": " + e.getMessage() + ".");
        }
    }

    private static final class StandIn {
        static final Credential KEY = SelfSigned.signer("stand-in");
    }
}
