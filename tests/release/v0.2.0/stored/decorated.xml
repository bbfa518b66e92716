<?xml version="1.0" encoding="UTF-8"?>
<phyloxml xmlns="http://www.phyloxml.org" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xsi:schemaLocation="http://www.phyloxml.org http://www.phyloxml.org/1.10/phyloxml.xsd">
<phylogeny rooted="true">
<clade><name>d__Bacteria</name><taxonomy><scientific_name>Bacteria</scientific_name><rank>domain</rank></taxonomy>
<clade><name>p__Pseudomonadota; f__Enterobacteriaceae</name><branch_length>0.062</branch_length><confidence type="support">100</confidence><taxonomy><scientific_name>Pseudomonadota</scientific_name><rank>phylum</rank></taxonomy><taxonomy><scientific_name>Enterobacteriaceae</scientific_name><rank>family</rank></taxonomy>
<clade><branch_length>0.021</branch_length><confidence type="support">100</confidence>
<clade><name>g__Shigella; s__Shigella flexneri</name><branch_length>0.008</branch_length><confidence type="support">93</confidence><taxonomy><scientific_name>Shigella</scientific_name><rank>genus</rank></taxonomy><taxonomy><scientific_name>Shigella flexneri</scientific_name><rank>species</rank></taxonomy>
<clade><branch_length>0.003</branch_length><confidence type="support">71</confidence>
<clade><name>E_coli_1</name><branch_length>0.004</branch_length></clade>
<clade><name>S_flexneri_1</name><branch_length>0.005</branch_length></clade></clade>
<clade><branch_length>0.002</branch_length><confidence type="support">64</confidence>
<clade><name>E_coli_2</name><branch_length>0.003</branch_length></clade>
<clade><name>S_flexneri_2</name><branch_length>0.007</branch_length></clade></clade></clade>
<clade><name>g__Escherichia; s__Escherichia fergusonii</name><branch_length>0.009</branch_length><confidence type="support">99</confidence><taxonomy><scientific_name>Escherichia</scientific_name><rank>genus</rank></taxonomy><taxonomy><scientific_name>Escherichia fergusonii</scientific_name><rank>species</rank></taxonomy>
<clade><branch_length>0.002</branch_length><confidence type="support">97</confidence>
<clade><name>E_fergusonii_1</name><branch_length>0.003</branch_length></clade>
<clade><name>S_mitis_3</name><branch_length>0.002</branch_length></clade></clade>
<clade><name>E_fergusonii_2</name><branch_length>0.004</branch_length></clade></clade></clade>
<clade><name>g__Salmonella</name><branch_length>0.019</branch_length><confidence type="support">97</confidence><taxonomy><scientific_name>Salmonella</scientific_name><rank>genus</rank></taxonomy>
<clade><name>s__Salmonella enterica</name><branch_length>0.009</branch_length><confidence type="support">98</confidence><taxonomy><scientific_name>Salmonella enterica</scientific_name><rank>species</rank></taxonomy>
<clade><name>S_enterica_1</name><branch_length>0.004</branch_length></clade>
<clade><name>S_enterica_2</name><branch_length>0.005</branch_length></clade></clade>
<clade><name>s__Salmonella bongori</name><branch_length>0.012</branch_length><confidence type="support">99</confidence><taxonomy><scientific_name>Salmonella bongori</scientific_name><rank>species</rank></taxonomy>
<clade><name>S_bongori_1</name><branch_length>0.003</branch_length></clade>
<clade><name>S_bongori_2</name><branch_length>0.004</branch_length></clade></clade></clade></clade>
<clade><name>f__Vibrionaceae; g__Vibrio</name><branch_length>0.068</branch_length><confidence type="support">100</confidence><taxonomy><scientific_name>Vibrionaceae</scientific_name><rank>family</rank></taxonomy><taxonomy><scientific_name>Vibrio</scientific_name><rank>genus</rank></taxonomy>
<clade><branch_length>0.009</branch_length><confidence type="support">95</confidence>
<clade><name>s__Vibrio cholerae</name><branch_length>0.011</branch_length><confidence type="support">100</confidence><taxonomy><scientific_name>Vibrio cholerae</scientific_name><rank>species</rank></taxonomy>
<clade><name>V_cholerae_1</name><branch_length>0.003</branch_length></clade>
<clade><name>V_cholerae_2</name><branch_length>0.004</branch_length></clade></clade>
<clade><name>clone_17</name><branch_length>0.012</branch_length></clade></clade>
<clade><name>s__Vibrio harveyi</name><branch_length>0.021</branch_length><confidence type="support">100</confidence><taxonomy><scientific_name>Vibrio harveyi</scientific_name><rank>species</rank></taxonomy>
<clade><name>V_harveyi_1</name><branch_length>0.005</branch_length></clade>
<clade><name>V_harveyi_2</name><branch_length>0.004</branch_length></clade></clade></clade>
<clade><branch_length>0.034</branch_length><confidence type="support">100</confidence>
<clade><name>f__Pseudomonadaceae; g__Pseudomonas</name><branch_length>0.098</branch_length><confidence type="support">100</confidence><taxonomy><scientific_name>Pseudomonadaceae</scientific_name><rank>family</rank></taxonomy><taxonomy><scientific_name>Pseudomonas</scientific_name><rank>genus</rank></taxonomy>
<clade><name>s__Pseudomonas aeruginosa</name><branch_length>0.019</branch_length><confidence type="support">100</confidence><taxonomy><scientific_name>Pseudomonas aeruginosa</scientific_name><rank>species</rank></taxonomy>
<clade><name>P_aeruginosa_1</name><branch_length>0.003</branch_length></clade>
<clade><name>P_aeruginosa_2</name><branch_length>0.002</branch_length></clade></clade>
<clade><name>s__Pseudomonas putida</name><branch_length>0.017</branch_length><confidence type="support">99</confidence><taxonomy><scientific_name>Pseudomonas putida</scientific_name><rank>species</rank></taxonomy>
<clade><name>P_putida_1</name><branch_length>0.005</branch_length></clade>
<clade><name>P_putida_2</name><branch_length>0.006</branch_length></clade></clade></clade>
<clade><branch_length>0.095</branch_length><confidence type="support">100</confidence>
<clade><name>p__Bacillota</name><branch_length>0.104</branch_length><confidence type="support">100</confidence><taxonomy><scientific_name>Bacillota</scientific_name><rank>phylum</rank></taxonomy>
<clade><branch_length>0.031</branch_length><confidence type="support">96</confidence>
<clade><name>f__Bacillaceae; g__Bacillus</name><branch_length>0.046</branch_length><confidence type="support">99</confidence><taxonomy><scientific_name>Bacillaceae</scientific_name><rank>family</rank></taxonomy><taxonomy><scientific_name>Bacillus</scientific_name><rank>genus</rank></taxonomy>
<clade><name>s__Bacillus subtilis</name><branch_length>0.018</branch_length><confidence type="support">100</confidence><taxonomy><scientific_name>Bacillus subtilis</scientific_name><rank>species</rank></taxonomy>
<clade><name>B_subtilis_1</name><branch_length>0.003</branch_length></clade>
<clade><name>B_subtilis_2</name><branch_length>0.002</branch_length></clade></clade>
<clade><name>s__Bacillus cereus</name><branch_length>0.021</branch_length><confidence type="support">100</confidence><taxonomy><scientific_name>Bacillus cereus</scientific_name><rank>species</rank></taxonomy>
<clade><branch_length>0.002</branch_length><confidence type="support">88</confidence>
<clade><name>B_cereus_1</name><branch_length>0.002</branch_length></clade>
<clade><name>L_innocua_3</name><branch_length>0.003</branch_length></clade></clade>
<clade><name>B_cereus_2</name><branch_length>0.004</branch_length></clade></clade></clade>
<clade><name>f__Listeriaceae; g__Listeria</name><branch_length>0.055</branch_length><confidence type="support">100</confidence><taxonomy><scientific_name>Listeriaceae</scientific_name><rank>family</rank></taxonomy><taxonomy><scientific_name>Listeria</scientific_name><rank>genus</rank></taxonomy>
<clade><name>s__Listeria monocytogenes</name><branch_length>0.006</branch_length><confidence type="support">91</confidence><taxonomy><scientific_name>Listeria monocytogenes</scientific_name><rank>species</rank></taxonomy>
<clade><name>L_monocytogenes_1</name><branch_length>0.002</branch_length></clade>
<clade><name>L_monocytogenes_2</name><branch_length>0.003</branch_length></clade></clade>
<clade><name>s__Listeria innocua</name><branch_length>0.007</branch_length><confidence type="support">89</confidence><taxonomy><scientific_name>Listeria innocua</scientific_name><rank>species</rank></taxonomy>
<clade><name>L_innocua_1</name><branch_length>0.002</branch_length></clade>
<clade><name>L_innocua_2</name><branch_length>0.003</branch_length></clade></clade></clade></clade>
<clade><name>f__Streptococcaceae</name><branch_length>0.047</branch_length><confidence type="support">100</confidence><taxonomy><scientific_name>Streptococcaceae</scientific_name><rank>family</rank></taxonomy>
<clade><name>g__Streptococcus</name><branch_length>0.043</branch_length><confidence type="support">100</confidence><taxonomy><scientific_name>Streptococcus</scientific_name><rank>genus</rank></taxonomy>
<clade><name>s__Streptococcus mitis</name><branch_length>0.019</branch_length><confidence type="support">100</confidence><taxonomy><scientific_name>Streptococcus mitis</scientific_name><rank>species</rank></taxonomy>
<clade><name>S_mitis_1</name><branch_length>0.004</branch_length></clade>
<clade><name>S_mitis_2</name><branch_length>0.003</branch_length></clade></clade>
<clade><name>s__Streptococcus pyogenes</name><branch_length>0.022</branch_length><confidence type="support">100</confidence><taxonomy><scientific_name>Streptococcus pyogenes</scientific_name><rank>species</rank></taxonomy>
<clade><name>S_pyogenes_1</name><branch_length>0.003</branch_length></clade>
<clade><name>S_pyogenes_2</name><branch_length>0.002</branch_length></clade></clade></clade>
<clade><branch_length>0.052</branch_length><confidence type="support">100</confidence>
<clade><name>g__Lactococcus</name><branch_length>0.002</branch_length><confidence type="support">83</confidence><taxonomy><scientific_name>Lactococcus</scientific_name><rank>genus</rank></taxonomy>
<clade><name>s__Lactococcus lactis</name><branch_length>0.007</branch_length><confidence type="support">97</confidence><taxonomy><scientific_name>Lactococcus lactis</scientific_name><rank>species</rank></taxonomy>
<clade><name>L_lactis_1</name><branch_length>0.003</branch_length></clade>
<clade><name>L_lactis_2</name><branch_length>0.004</branch_length></clade></clade>
<clade><name>s__Lactococcus cremoris</name><branch_length>0.008</branch_length><confidence type="support">95</confidence><taxonomy><scientific_name>Lactococcus cremoris</scientific_name><rank>species</rank></taxonomy>
<clade><name>L_cremoris_1</name><branch_length>0.002</branch_length></clade>
<clade><name>L_cremoris_2</name><branch_length>0.003</branch_length></clade></clade></clade>
<clade><name>S_pyogenes_3</name><branch_length>0.009</branch_length></clade></clade></clade></clade>
<clade><branch_length>0.358</branch_length><confidence type="support">100</confidence>
<clade><branch_length>0.121</branch_length><confidence type="support">100</confidence>
<clade><name>M_smithii_1</name><branch_length>0.004</branch_length></clade>
<clade><name>M_smithii_2</name><branch_length>0.003</branch_length></clade></clade>
<clade><branch_length>0.132</branch_length><confidence type="support">100</confidence>
<clade><name>M_barkeri_1</name><branch_length>0.005</branch_length></clade>
<clade><name>M_barkeri_2</name><branch_length>0.004</branch_length></clade></clade></clade></clade></clade></clade>
</phylogeny>
</phyloxml>
