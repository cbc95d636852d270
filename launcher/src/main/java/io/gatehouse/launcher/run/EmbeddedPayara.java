package io.gatehouse.launcher.run;

import java.nio.file.Path;
import java.util.function.BiFunction;
import org.glassfish.embeddable.BootstrapProperties;
import org.glassfish.embeddable.CommandResult;
import org.glassfish.embeddable.GlassFish;
import org.glassfish.embeddable.GlassFishException;
import org.glassfish.embeddable.GlassFishProperties;
import org.glassfish.embeddable.GlassFishRuntime;

/** Boots Payara and deploys the EAR. It runs in the server's own class loader, so it uses only JDK and Payara types. */
public final class EmbeddedPayara implements BiFunction<Path, Path, AutoCloseable> {

    /** Returns what stops the server again. */
    @Override
    public AutoCloseable apply(Path domain, Path ear) {
        try {
            GlassFishProperties properties = new GlassFishProperties();
            properties.setConfigFileURI(domain.toUri().toString());
            GlassFish server = GlassFishRuntime.bootstrap(
                            new BootstrapProperties(), getClass().getClassLoader())
                    .newGlassFish(properties);
            server.start();
            // The server's Deployer would keep the cause of a failure to itself.
            CommandResult deployed = server.getCommandRunner()
                    .run("deploy", "--name", "gatehouse", "--properties", "implicitCdiEnabled=false", ear.toString());
            if (deployed.getExitStatus() == CommandResult.ExitStatus.FAILURE) {
                server.dispose();
                throw new IllegalStateException(
                        deployed.getOutput().replaceFirst("^\\w*ActionReporterFAILURE", ""),
                        deployed.getFailureCause());
            }

            return server::dispose;
        } catch (GlassFishException e) {
            throw new IllegalStateException(e);
        }
    }
}
