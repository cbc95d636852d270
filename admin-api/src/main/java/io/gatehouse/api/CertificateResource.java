package io.gatehouse.api;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.gatehouse.ejb.admin.CertificateAdmin;
import jakarta.ejb.EJB;
import jakarta.enterprise.context.RequestScoped;
import jakarta.ws.rs.BeanParam;
import jakarta.ws.rs.Consumes;
import jakarta.ws.rs.DELETE;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.PathParam;
import jakarta.ws.rs.Produces;
import jakarta.ws.rs.core.MediaType;
import java.util.Optional;
import org.eclipse.microprofile.openapi.annotations.Operation;
import org.eclipse.microprofile.openapi.annotations.media.Content;
import org.eclipse.microprofile.openapi.annotations.media.Schema;
import org.eclipse.microprofile.openapi.annotations.responses.APIResponse;
import org.jspecify.annotations.Nullable;

/** The certificates of the gateway's own listeners. */
@RequestScoped
@Path("/v1/certificates")
@Produces(MediaType.APPLICATION_JSON)
@APIResponse(
        responseCode = "4XX",
        description = "Refused.",
        content = @Content(mediaType = Problem.TYPE, schema = @Schema(implementation = Problem.class)))
public class CertificateResource {
    @EJB
    CertificateAdmin admin;

    /** The key and the chain, as {@code pem} or as {@code pkcs12} in Base64. */
    public record Upload(
            @Nullable String pem,
            @Nullable String pkcs12,
            @Nullable String passphrase) {}

    public record Order(@Nullable String name, @Nullable Boolean agreeToTerms) {}

    @GET
    @Operation(summary = "Shows which certificate this node serves for each host name.")
    public Page<CertificateAdmin.Served> served(@BeanParam Paging paging) {
        return paging.ofAll(admin.served());
    }

    @GET
    @Path("added")
    @Operation(summary = "Lists what has been uploaded or ordered.")
    public Page<CertificateAdmin.Added> added(@BeanParam Paging paging) {
        return paging.ofAll(admin.added());
    }

    @POST
    @Operation(summary = "Has all nodes serve a certificate for its names.")
    @Consumes(MediaType.APPLICATION_JSON)
    public CertificateAdmin.Added upload(@Nullable Upload body) {
        Upload upload = Problem.required(body, "a body");
        return stateOf(admin.upload(
                upload.pem == null ? Problem.decoded(upload.pkcs12) : upload.pem.getBytes(UTF_8),
                Optional.ofNullable(upload.passphrase)));
    }

    @POST
    @Path("orders")
    @Operation(summary = "Has a certificate ordered by ACME, and renewed.")
    @Consumes(MediaType.APPLICATION_JSON)
    public CertificateAdmin.Added order(@Nullable Order body) {
        Order order = Problem.required(body, "a body");
        return stateOf(admin.order(Problem.required(order.name, "a name"), Boolean.TRUE.equals(order.agreeToTerms)));
    }

    private CertificateAdmin.Added stateOf(String name) {
        return admin.added().stream()
                .filter(added -> added.name().equals(name))
                .findFirst()
                .orElseThrow();
    }

    @DELETE
    @Path("added/{name}")
    @Operation(summary = "Stops serving, or renewing, a certificate.")
    public void remove(@PathParam("name") String name) {
        if (!admin.remove(name)) {
            throw Problem.refusal(404, "Nothing has been added under that name.");
        }
    }
}
