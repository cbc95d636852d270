package io.gatehouse.launcher.keybox;

import io.gatehouse.keybox.KeyboxException;
import io.gatehouse.keybox.Pem;
import io.gatehouse.keybox.format.KeyFile;
import io.gatehouse.keybox.format.KeyFiles;
import io.gatehouse.keybox.pki.CertificateRequest;
import io.gatehouse.keybox.pki.CertificateType;
import io.gatehouse.keybox.store.CertificateAuthority;
import io.gatehouse.keybox.store.Keybox;
import io.gatehouse.launcher.Terminal;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The commands of the keybox's own CA. */
final class AuthorityActions {
    private AuthorityActions() {}

    abstract static class OnAuthority extends Action {
        @Option(
                names = "-ca",
                paramLabel = "NAME",
                description = "The CA, which is also its slot. Default: " + CertificateAuthority.USUAL_NAME + ".")
        String name = CertificateAuthority.USUAL_NAME;

        abstract void run(CertificateAuthority authority, Terminal terminal) throws IOException;

        @Override
        final int run(Keybox box, Terminal terminal) throws IOException {
            run(new CertificateAuthority(box, name), terminal);
            return 0;
        }
    }

    @Command(description = "Makes a CA.")
    static final class Create extends OnAuthority {
        @Mixin
        KeyOptions.Named key = new KeyOptions.Named();

        @Option(
                names = "-parent",
                paramLabel = "NAME",
                description = "The CA that signs this one. Without it, it is a root.")
        Optional<String> parent = Optional.empty();

        @Override
        void run(CertificateAuthority authority, Terminal terminal) {
            authority.create(key.order(Map.of()), parent);
        }
    }

    @Command(description = "Signs a request. The first use makes the CA.")
    static final class Sign extends OnAuthority {
        @Option(names = "-file", required = true, paramLabel = "FILE", description = "The request, in PEM or DER.")
        Path file = Path.of("");

        @Option(
                names = "-out",
                paramLabel = "FILE",
                description = "Where the certificate and its chain go. Default: standard output.")
        Optional<Path> out = Optional.empty();

        @Option(names = "-certtype", paramLabel = "TYPE", description = "node (the default), user, enc or sign.")
        CertificateType type = CertificateType.NODE;

        @Option(
                names = "-days",
                paramLabel = "DAYS",
                description = "The validity. Default: what certreq asked for, else DefaultDays.")
        Optional<Integer> days = Optional.empty();

        @Override
        void run(CertificateAuthority authority, Terminal terminal) throws IOException {
            if (out.filter(Files::isRegularFile).filter(KeyFiles::holdsSecrets).isPresent()) {
                throw new KeyboxException(out.get() + " holds a private key, so it is not overwritten.");
            }
            String chain =
                    Pem.write(authority.sign(CertificateRequest.read(KeyFile.read(file), file.toString()), type, days));
            if (out.isPresent()) {
                Files.writeString(out.get(), chain);
            } else {
                terminal.out().println(chain.strip());
            }
        }
    }

    @Command(description = "Revokes a certificate that the CA has signed.")
    static final class Revoke extends OnAuthority {
        @Option(names = "-file", paramLabel = "FILE", description = "The certificate.")
        Optional<Path> file = Optional.empty();

        @Option(names = "-serial", paramLabel = "HEX", description = "Or its serial number.")
        Optional<String> serial = Optional.empty();

        @Override
        void run(CertificateAuthority authority, Terminal terminal) {
            if (file.isPresent() == serial.isPresent()) {
                throw new KeyboxException("revoke needs either -file or -serial.");
            }
            authority.revoke(file.map(path -> KeyFile.parse(
                                    KeyFile.read(path), path.toString(), KeyActions.unlocker(authority.box()))
                            .requireCertificates())
                    .orElseGet(() -> List.of(authority.issued(serial.orElseThrow()))));
        }
    }

    @Command(description = "Writes the CA's revocation list, in PEM, DER and LDIF.")
    static final class RevocationList extends OnAuthority {
        @Option(
                names = "-days",
                paramLabel = "DAYS",
                description = "How long the list is valid. Default: DefaultCrlDays.")
        Optional<Integer> days = Optional.empty();

        @Override
        void run(CertificateAuthority authority, Terminal terminal) {
            authority.writeRevocationList(days);
        }
    }
}
