<?xml version="1.0" encoding="UTF-8"?>
<!-- WildFly only. The EAR brings its own Hibernate, and its libraries hold no components for the server to find. -->
<jboss-deployment-structure xmlns="urn:jboss:deployment-structure:1.3">
  <ear-exclusions-cascaded-to-subdeployments>true</ear-exclusions-cascaded-to-subdeployments>
  <deployment>
    <exclude-subsystems>
      <subsystem name="webservices"/>
      <subsystem name="batch-jberet"/>
    </exclude-subsystems>
    <dependencies>
      <module name="jdk.net" export="true"/>
    </dependencies>
  </deployment>
  <!-- Only the console uses Faces. In the gateway it would claim the back ends' *.xhtml and *.jsf. -->
  <sub-deployment name="gatehouse-web.war">
    <exclude-subsystems>
      <subsystem name="jsf"/>
      <subsystem name="jaxrs"/>
      <subsystem name="webservices"/>
      <subsystem name="batch-jberet"/>
    </exclude-subsystems>
  </sub-deployment>
  <sub-deployment name="gatehouse-admin-ui.war">
    <exclude-subsystems>
      <subsystem name="jaxrs"/>
      <subsystem name="webservices"/>
      <subsystem name="batch-jberet"/>
    </exclude-subsystems>
  </sub-deployment>
  <!-- The API writes JSON with JSON-B on both servers. -->
  <sub-deployment name="gatehouse-admin-api.war">
    <exclude-subsystems>
      <subsystem name="jsf"/>
      <subsystem name="webservices"/>
      <subsystem name="batch-jberet"/>
    </exclude-subsystems>
    <exclusions>
      <module name="org.jboss.resteasy.resteasy-jackson2-provider"/>
    </exclusions>
  </sub-deployment>
</jboss-deployment-structure>
